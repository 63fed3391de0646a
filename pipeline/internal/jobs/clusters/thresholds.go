package clusters

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cgmjob/cgmjob/algorithms/clustering"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/weight"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

var thresholdsFlag = job.Flag{
	Name: "thresholds", Type: job.Text, Repeats: true,
	Help: "find the clusters of the rows whose --weight is at least each of `A,B,…`: numbers or dates",
	Check: func(list string) error {
		_, err := parseThresholds(list)
		return err
	},
}

// threshold is a number or a date, as it was typed. A date counts in microseconds since 1970.
type threshold struct {
	text    string
	number  float64
	whole   int64
	isWhole bool
	isDate  bool
}

func parseThresholds(list string) (all []threshold, _ error) {
	for text := range strings.SplitSeq(list, ",") {
		t := threshold{text: strings.TrimSpace(text)}
		_, t.isDate = schema.ParseMoment([]byte(t.text))
		var err error
		if t.whole, t.isWhole = weight.Whole(t.text); t.isWhole {
			t.number = float64(t.whole)
		} else if t.number, err = strconv.ParseFloat(t.text, 64); err != nil || math.IsNaN(t.number) || math.IsInf(t.number, 0) {
			return nil, fmt.Errorf("must be finite numbers, or dates such as 2026-01-31, with commas between them, and %q is neither", t.text)
		}
		all = append(all, t)
	}
	return all, nil
}

// thresholdsOf returns the distinct thresholds, in ascending order.
func thresholdsOf(s job.Settings) []threshold {
	all, _ := parseThresholds(strings.Join(s.Texts(thresholdsFlag), ",")) // The flag's Check has passed.
	compare := func(a, b threshold) int {
		return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.whole, b.whole))
	}
	slices.SortStableFunc(all, compare)
	return slices.CompactFunc(all, func(a, b threshold) bool { return compare(a, b) == 0 })
}

func checkThresholds(s job.Settings) error {
	switch all := thresholdsOf(s); {
	case !s.Has(inputs.Weight):
		return errors.New("cluster needs --weight, the column of scores")
	case len(all) == 0:
		return errors.New("cluster needs --thresholds, such as 0.5,0.9; to keep every row, give one below all the weights")
	case len(all) > clustering.MaxThresholds():
		return fmt.Errorf("--thresholds has %d values, and takes at most %d", len(all), clustering.MaxThresholds())
	case slices.ContainsFunc(all, func(t threshold) bool { return t.isDate != all[0].isDate }):
		return errors.New("--thresholds mixes dates and numbers")
	}
	return nil
}

// cell is the threshold in a column of some type. An integer column can hold only whole ones.
func (t threshold) cell(kind formats.Type) (_ int64, ok bool) {
	if kind == formats.Float {
		return int64(math.Float64bits(t.number)), true
	}
	return t.whole, t.isWhole
}

// ladder is the thresholds, once the type of the weights is known.
type ladder struct {
	all   []threshold
	scale weight.Scale
	// least is the order of the least weight that passes each.
	least []int64
	// kind is the type of the result's column threshold, and cells are its values.
	kind  formats.Type
	cells []int64
}

func ladderOf(m *partition.Machine, in job.Input) ladder {
	l := ladder{all: thresholdsOf(in.Settings), scale: inputs.WeightScale(in), kind: formats.Int}
	if l.scale.Float || slices.ContainsFunc(l.all, func(t threshold) bool { return !t.isWhole }) {
		l.kind, l.all = formats.Float, slices.CompactFunc(l.all, func(a, b threshold) bool { return a.number == b.number })
	}
	for _, t := range l.all {
		least, reachable := l.scale.Least(t.text)
		if !reachable {
			m.Fail(fault.Inputf("--thresholds has %s, but --weight holds 64-bit integers, which cannot be so large", t.text))
		}
		cell, _ := t.cell(l.kind)
		l.least, l.cells = append(l.least, least), append(l.cells, cell)
	}
	return l
}

// labelOf spells a value of the column threshold as the user did.
func labelOf(s job.Settings, value float64) string {
	for _, t := range thresholdsOf(s) {
		if t.number == value {
			return t.text
		}
	}
	return fmt.Sprint(value)
}
