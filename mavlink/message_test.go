package mavlink

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"reflect"
	"strconv"
	"strings"
	"testing"
)

// startNodePeer runs testdata/nodepeer against c, and returns what it prints.
func startNodePeer(t *testing.T, c *Conn, args ...string) *json.Decoder {
	if _, err := os.Stat("testdata/nodepeer/node_modules"); err != nil {
		t.Skip("node-mavlink is not installed: run `npm ci` in mavlink/testdata/nodepeer")
	}
	port := strconv.Itoa(c.Addr().(*net.UDPAddr).Port)
	cmd := exec.CommandContext(socketContext(t), "node", append([]string{"testdata/nodepeer/peer.js", port}, args...)...)
	cmd.Stderr = t.Output()
	stdin, err := cmd.StdinPipe()
	noError(t, err)
	stdout, err := cmd.StdoutPipe()
	noError(t, err)
	noError(t, cmd.Start())
	t.Cleanup(func() { stdin.Close(); _ = cmd.Wait() })
	return json.NewDecoder(stdout)
}

// fieldTexts prints m's fields as JavaScript would, keyed in lower case.
func fieldTexts(m Message) map[string]string {
	texts := map[string]string{}
	for field, v := range reflect.ValueOf(m).Elem().Fields() {
		var text string
		switch {
		case v.CanUint():
			text = strconv.FormatUint(v.Uint(), 10)
		case v.Kind() == reflect.Array:
			text = strings.ReplaceAll(strings.Trim(fmt.Sprint(v), "[]"), " ", ",")
		default:
			text = fmt.Sprint(v)
		}
		texts[strings.ToLower(field.Name)] = text
	}
	return texts
}

func TestNodeMAVLinkAgreesBothWays(t *testing.T) {
	for _, mode := range []string{"v1", "v2", "signed"} {
		t.Run(mode, func(t *testing.T) {
			var o LinkOptions
			if mode == "signed" {
				o.SigningKey, _ = ParseSigningKey("a passphrase")
			}
			c := openConn(t, "udpin:127.0.0.1:0", o)
			reports := startNodePeer(t, c, mode, "a passphrase")
			if hello := receiveOne(t, c); hello.System != 7 || hello.Component != 9 {
				t.Fatalf("the greeting is %+v", hello)
			}
			for i, m := range sampleMessages(rand.New(rand.NewPCG(1, 2))) {
				if m.MessageID() >= new(Event).MessageID() {
					break // node-mavlink has no events
				}
				noError(t, c.Send(socketContext(t), Packet{1, 191, m}))
				var report struct {
					Signed   bool
					Sequence int
					Fields   map[string]string
				}
				noError(t, reports.Decode(&report))
				if want := fieldTexts(m); !reflect.DeepEqual(report.Fields, want) || report.Signed != (mode == "signed") || report.Sequence != i {
					t.Errorf("%T number %d:\nnode read %+v\nwe sent   %v", m, i, report, want)
				}
				if echo := receiveOne(t, c).Message; !reflect.DeepEqual(echo, m) {
					t.Errorf("node sent back %#v, want %#v", echo, m)
				}
			}
		})
	}
}

func TestNodeMAVLinkAgreesOnAMessageWithoutAStruct(t *testing.T) {
	// CELLULAR_STATUS: MCC 228, MNC 1, LAC 300, status 12, no failure, LTE, quality 0.
	sent := &RawMessage{ID: 334, CRCExtra: 72, Payload: []byte{228, 0, 1, 0, 44, 1, 12, 0, 4, 0}}
	for _, mode := range []string{"v2", "signed"} {
		var o LinkOptions
		if mode == "signed" {
			o.SigningKey, _ = ParseSigningKey("a passphrase")
		}
		c := openConn(t, "udpin:127.0.0.1:0", o)
		c.AcceptRaw(sent.ID, sent.CRCExtra)
		reports := startNodePeer(t, c, mode, "a passphrase")
		receiveOne(t, c)
		for range 2 { // the second echo follows the frames that must be dropped
			noError(t, c.Send(socketContext(t), Packet{1, 191, sent}))
			var report struct {
				Signed bool
				Fields map[string]string
			}
			noError(t, reports.Decode(&report))
			if f := report.Fields; f["mcc"] != "228" || f["lac"] != "300" || f["type"] != "4" || report.Signed != (mode == "signed") {
				t.Errorf("%s: node read %+v", mode, report)
			}
			if echo, ok := receiveOne(t, c).Message.(*RawMessage); !ok || !reflect.DeepEqual(echo.Padded(10), sent.Payload) {
				t.Errorf("%s: node sent back %+v, want %+v", mode, echo, sent)
			}
			sent.Payload[2]++
		}
	}
}
