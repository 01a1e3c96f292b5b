package settings

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// AddFlags adds --config and the named settings to a command's flags.
func AddFlags(flags *pflag.FlagSet, keys ...string) {
	flags.SortFlags = false
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(normalize(name))
	})
	defaults := Defaults()
	options := defaults.options()
	for _, key := range keys {
		o := options[slices.IndexFunc(options, func(o option) bool { return o.name == key })]
		flag := flags.VarPF(&flagValue{option: o}, o.name, "", o.usage)
		flag.DefValue = o.initial
		if o.toggle {
			flag.NoOptDefVal, flag.DefValue = "true", "false"
		}
	}
	flags.Var(&flagValue{}, "config", "settings `FILE`, in YAML, TOML or JSON")
}

// flagValue only collects text. Load parses it, as it does for every source.
type flagValue struct {
	option option
	values []string
}

func (v *flagValue) Set(s string) error {
	if !v.option.repeats {
		v.values = nil
	}
	v.values = append(v.values, s)
	return nil
}

// String parts the values with valueSeparator, since viper passes on one string.
func (v *flagValue) String() string { return strings.Join(v.values, valueSeparator) }

func (v *flagValue) Type() string {
	if v.option.toggle {
		return "bool"
	}
	return "value"
}

// valueSeparator cannot occur in an argument, a variable or a file name.
const valueSeparator = "\x00"

func normalize(key string) string { return strings.ReplaceAll(strings.ToLower(key), "_", "-") }
