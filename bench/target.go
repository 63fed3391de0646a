package main

import "fmt"

type relation string

const (
	atLeast relation = "at least"
	atMost  relation = "at most"
	above   relation = "above"
	under   relation = "under"
)

// target is a bound that the project has set itself.
type target struct {
	relation relation
	bound    float64
}

func (t target) verdict(value float64) string {
	holds := map[relation]bool{atLeast: value >= t.bound, atMost: value <= t.bound, above: value > t.bound, under: value < t.bound}
	if holds[t.relation] {
		return "met"
	}
	return "missed"
}

func (t target) String() string { return fmt.Sprintf("%s %g", t.relation, t.bound) }

// newRatioTable starts a table for rows from judge.
func newRatioTable(title string) *table {
	return newTable(title, "job", "workload", "ratio", "measured", "target", "verdict")
}

func (t target) judge(c *contender, ratio string, value float64) []string {
	return []string{c.job, c.input.String(), ratio, fmt.Sprintf("%.2f×", value), t.String() + "×", t.verdict(value)}
}
