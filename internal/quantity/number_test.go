package quantity

import (
	"errors"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestParsePlainRoundsLikeStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 20_000 {
		text := strconv.FormatFloat(400*random.Float64()-200, 'f', random.IntN(19), 64)
		want, _ := strconv.ParseFloat(text, 64)
		if got, ok := ParsePlain([]byte(text)); !ok || got != want {
			t.Fatalf("%s: got %v", text, got)
		}
	}
}

func TestParseDigitsAgreesWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 50_000 {
		text := []byte(strconv.FormatInt(random.Int64N(1e18)>>random.IntN(60), 10))
		if random.IntN(2) == 0 {
			text[random.IntN(len(text))] = byte(random.IntN(256))
		}
		want, err := strconv.ParseUint(string(text), 10, 64)
		if got, ok := ParseDigits(text); ok != (err == nil) || ok && uint64(got) != want {
			t.Fatalf("%q: got %d, %v", text, got, ok)
		}
	}
}

func TestParse(t *testing.T) {
	for _, c := range []struct {
		text  string
		marks Marks
		want  float64
		err   error
	}{
		{"1,500", DecimalPoint, 1500, nil},
		{"1,500", DecimalComma, 1.5, nil},
		{"1.500", DecimalComma, 1500, nil},
		{"1,500", NeverGrouped, 1.5, nil},
		{"1.500", 0, 0, ErrAmbiguous},
		{"1.500", DecimalPoint | DecimalComma, 0, ErrAmbiguous},
		{"0,500", 0, 0.5, nil},
		{"1.234.567,5", 0, 1234567.5, nil},
		{"1’234.5", 0, 1234.5, nil},
		{`="−２.5"`, 0, -2.5, nil},
		{"1 500", NeverGrouped, 0, ErrNotNumber},
		{"NaN", 0, 0, ErrNotNumber},
		{"1e999", 0, 0, ErrNotNumber},
	} {
		if got, err := Parse(c.text, c.marks); got != c.want || !errors.Is(err, c.err) {
			t.Errorf("%s with marks %d: got %v, %v", c.text, c.marks, got, err)
		}
	}
}

func TestMarkShownBy(t *testing.T) {
	for text, want := range map[string]Marks{"2,5 km": DecimalComma, "2.5": DecimalPoint, "1.234.567": DecimalComma, "1,500": 0, "7": 0, "a.b": 0} {
		if got := MarkShownBy(text); got != want {
			t.Errorf("%s: got %d, want %d", text, got, want)
		}
	}
}
