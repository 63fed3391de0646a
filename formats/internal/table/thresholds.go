package table

import (
	"fmt"

	"github.com/cgmjob/cgmjob/internal/schema"
)

// RoundToThresholds replaces each float32 that is the nearest to a threshold by that threshold. A
// stored 0.9 is 0.899999976, and would otherwise be below 0.9.
func (c *Column) RoundToThresholds(singles []float64) {
	if c.Literal {
		return
	}
	for _, text := range c.Thresholds {
		if threshold, ok := ParseFloat([]byte(text)); ok {
			for i, x := range singles {
				if float32(x) == float32(threshold) {
					singles[i] = threshold
				}
			}
		}
	}
}

// ReviewTimes refuses to compare dates with a number, or the reverse, and warns of dates that a job adds up.
func (c *Column) ReviewTimes() error {
	if c.Times && c.Whole {
		return fmt.Errorf("%s holds dates, and not whole numbers; choose another with %s", c.Label(), c.Flag)
	}
	for _, text := range c.Thresholds {
		switch _, isDate := schema.ParseMoment([]byte(text)); {
		case c.Times && !isDate:
			return fmt.Errorf("%s holds dates, which cannot be compared with %s; give a date, such as 2026-01-31 or 2026-01-31T02:00", c.Label(), text)
		case !c.Times && isDate:
			return fmt.Errorf("%s does not start with dates, so it cannot be compared with %s; give a number, or choose another with %s", c.Label(), text, c.Flag)
		}
	}
	if c.Times && (c.Added || len(c.Thresholds) == 0 && (c.Shape == Rooted || c.Shape == Side)) {
		advice := ""
		if c.Flag != "" {
			advice = "; if that is not meant, choose another with " + c.Flag
		}
		c.Warn("%s holds dates, which are added up as microseconds since 1970%s", c.Label(), advice)
	}
	return nil
}
