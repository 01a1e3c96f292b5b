package settings

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/cast"
	"github.com/spf13/viper"

	"github.com/cellpath/cellpath/internal/textfile"
)

const maxFileSize = 1 << 20

// file is a settings file whose keys are all known.
type file struct {
	path   string
	text   []byte
	values map[string][]string
}

func readFile(path string, keys []string) (*file, error) {
	data, err := textfile.Read(path, maxFileSize)
	if err != nil {
		return nil, fmt.Errorf("settings: %w", err)
	}
	// Settings pasted from a web page bring its no-break spaces along.
	data = bytes.ReplaceAll(data, []byte("\u00a0"), []byte(" "))
	f := &file{path: path, text: data, values: map[string][]string{}}
	v := viper.New()
	v.SetConfigType(fileType(path))
	if err := v.ReadConfig(bytes.NewReader(data)); err != nil {
		return nil, f.syntaxError(err)
	}
	for _, written := range slices.Sorted(slices.Values(v.AllKeys())) {
		key := normalize(written)
		var values []string
		if role, ok := strings.CutPrefix(key, "columns."); ok {
			key, values = "columns", append(f.values["columns"], role+"="+v.GetString(written))
		} else if values, err = f.read(v, written, keys); err != nil {
			return nil, fmt.Errorf("%s: %w", f.place(key), err)
		}
		f.values[key] = values
	}
	maps.DeleteFunc(f.values, func(_ string, values []string) bool { return len(values) == 0 })
	return f, nil
}

// read returns the value of a key as text: one string, or those of a list.
func (f *file) read(v *viper.Viper, written string, keys []string) ([]string, error) {
	key := normalize(written)
	if !slices.Contains(keys, key) {
		return nil, fmt.Errorf("unknown key %q%s", written, suggest(key[strings.LastIndex(key, ".")+1:], keys, strings.ToLower))
	}
	if _, twice := f.values[key]; twice {
		return nil, fmt.Errorf("%s is given twice", key)
	}
	if v.Get(written) == nil {
		return nil, fmt.Errorf("%s has no value", key)
	}
	if one, err := cast.ToStringE(v.Get(written)); err == nil {
		return []string{one}, nil
	}
	values, err := cast.ToStringSliceE(v.Get(written))
	if err != nil {
		return nil, fmt.Errorf("%s must be a value or a list of values", key)
	}
	return values, nil
}

func fileType(path string) string {
	if ext := strings.ToLower(filepath.Ext(path)); ext == ".toml" || ext == ".json" {
		return ext[1:]
	}
	return "yaml"
}

func (f *file) syntaxError(err error) error {
	if parse, ok := errors.AsType[viper.ConfigParseError](err); ok {
		err = parse.Unwrap()
	}
	place := f.path
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		place += ": " + textfile.Place(f.text, syntax.Offset)
	} else if decode, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, column := decode.Position()
		place += fmt.Sprintf(": line %d, column %d", line, column)
	}
	return fmt.Errorf("%s: not valid %s settings: %w", place, strings.ToUpper(fileType(f.path)), err)
}

// place names the file, and the line that sets a key where it can be found.
func (f *file) place(key string) string {
	last := key[strings.LastIndex(key, ".")+1:]
	name := strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(last, "")), "-", "[-_]")
	at := regexp.MustCompile(`(?im)^[ \t{]*["']?` + name + `["']?[ \t]*[:=]`).FindIndex(f.text)
	if at == nil {
		return f.path
	}
	return fmt.Sprintf("%s: line %d", f.path, 1+bytes.Count(f.text[:at[0]], []byte("\n")))
}

// resolve finds a file that the settings name: beside the settings file if it
// is there, and otherwise from the working directory.
func (f *file) resolve(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	beside := filepath.Join(filepath.Dir(f.path), path)
	if _, err := os.Stat(beside); err != nil {
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return beside
}
