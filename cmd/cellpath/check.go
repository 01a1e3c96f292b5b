package main

import (
	"context"
	"fmt"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
)

func (a *app) checkCommand() *cobra.Command {
	keys := slices.Concat([]string{"mission", "link", "out", "json"}, settings.PlanningKeys(), settings.LinkKeys())
	return a.command(&cobra.Command{
		Use:   "check",
		Short: "Report a mission's coverage leg by leg, and change nothing",
		Long: "Report a mission's coverage leg by leg, and change nothing.\n\n" +
			"With --link, the vehicle's home and fence count too; with --link alone, its mission is checked.",
		Example: "  cellpath check --towers cells.csv --snr 17 --mission survey.plan",
	}, keys, func(cmd *cobra.Command, s settings.Settings) error {
		if s.Mission != "" && !cmd.Flags().Changed("link") {
			s.Links = nil // a link in the settings file is the daemon's
		}
		return a.check(cmd.Context(), s)
	})
}

func (a *app) check(ctx context.Context, s settings.Settings) error {
	if s.Mission == "" && len(s.Links) == 0 {
		return badUsage("say what to check: --mission FILE, or --link ENDPOINT for the vehicle's mission")
	}
	if err := checkOutputs(s); err != nil {
		return err
	}
	service, err := planning.New(ctx, s.Planning)
	if err != nil {
		return badInput(err)
	}
	m, conditions, err := a.missionToCheck(ctx, s)
	if err != nil {
		return err
	}
	result, err := service.Check(ctx, m, conditions)
	if err != nil {
		return inFile(s.Mission, err)
	}
	a.tell("note", result.Notes...)
	a.tell("warning", result.Warnings...)
	files, err := a.writeOutputs(ctx, s.Out, result)
	if err == nil && !result.Feasible {
		err = errNotCovered
	}
	if a.json {
		return firstError(printJSON(a, result.CheckJSON(m)), err)
	}
	return firstError(a.print(checkSummary(result, m, files)), err)
}

func (a *app) missionToCheck(ctx context.Context, s settings.Settings) (m *mission.Mission, c planning.Conditions, err error) {
	if s.Mission != "" {
		if m, err = mission.ReadFile(s.Mission); err != nil || len(s.Links) == 0 {
			return m, c, badInput(err)
		}
	}
	vehicle, err := a.connectLink(ctx, s)
	if err != nil {
		return nil, c, err
	}
	defer vehicle.close()
	if m == nil {
		m, err = vehicle.download(ctx)
		if err != nil {
			return nil, c, err
		}
	}
	c, err = vehicle.conditions(ctx)
	return m, c, err
}

func checkSummary(r *planning.Result, m *mission.Mission, files []string) *summary {
	s := &summary{}
	weakest := "weakest signal"
	if r.Coverage.Unit == "m" {
		weakest = "inside coverage by"
	}
	table := tabwriter.NewWriter(s, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "leg\tlength\t%s\tlongest gap\tverdict\n", weakest)
	for _, leg := range r.Flight.Legs {
		gap := "-"
		if len(leg.Gaps) > 0 {
			gap = fmt.Sprintf("%s, %.1f s", length(leg.LongestGap().Length()), leg.Outage)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", leg.Name, length(leg.Length), signalText(leg.Weakest, r.Coverage.Unit), gap, leg.Verdict())
	}
	_ = table.Flush() // into memory, which cannot fail
	s.WriteString("\n")
	s.coverage(r)
	s.line("Mission", fmt.Sprintf("%s, %s, %s, of which %s outside coverage",
		count(len(m.Items), "item"), count(len(r.Flight.Legs), "leg"), length(r.Flight.Length), length(r.Flight.Uncovered)))
	if r.Feasible {
		s.line("Verdict", "covered")
	} else {
		s.line("Verdict", "NOT COVERED")
		s.reasons("", r.Reason)
	}
	for _, file := range files {
		s.line("Wrote", file)
	}
	return s
}
