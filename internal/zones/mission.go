package zones

import "errors"

func (r *reader) parseMission([]byte) error {
	return errors.New("WPL and .plan fences cannot be read yet")
}
