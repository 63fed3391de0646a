package ingest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/partition"
)

const (
	// maxWarnings of each source are told, so that plans and reports stay small.
	maxWarnings = 10
	// maxTopics bounds a task's remarks.
	maxTopics = 64
)

func andMore(files int) string {
	if files == 0 {
		return ""
	}
	return fmt.Sprintf(" (and %d more)", files)
}

// takeWarnings moves the layouts' warnings out of a list of files, and tells each once.
func takeWarnings(files []file) (warnings []string) {
	var texts []string
	first, count := map[string]*file{}, map[string]int{}
	for i := range files {
		for _, text := range files[i].Layout.Warnings {
			if count[text]++; count[text] == 1 {
				texts, first[text] = append(texts, text), &files[i]
			}
		}
	}
	for _, f := range files {
		f.Layout.Warnings = nil // only now, since files share layouts
	}
	for _, text := range texts[:min(len(texts), maxWarnings)] {
		warnings = append(warnings, fmt.Sprintf("%s%s: %s", first[text].Location, andMore(count[text]-1), text))
	}
	return warnings
}

// Strictly is the refusal that --strict makes of warnings, or nil if there are none.
func Strictly(warnings []string) error {
	if len(warnings) == 0 {
		return nil
	}
	return fault.Inputf("--strict refuses what has a warning:\n  %s", strings.Join(warnings, "\n  "))
}

// remark is a formats.Remark, and the first file that gave cause for it.
type remark struct {
	formats.Remark
	File string
}

// remarks has one remark on each topic.
type remarks []remark

func (rs *remarks) add(r remark) {
	if i := slices.IndexFunc(*rs, func(old remark) bool { return old.Topic == r.Topic }); i >= 0 {
		if (*rs)[i].Skipped += r.Skipped; r.Text == "" {
			(*rs)[i].Text = ""
		}
	} else if len(*rs) < maxTopics {
		*rs = append(*rs, r)
	}
}

func (rs *remarks) note(f *file, batch *formats.Batch) {
	for _, r := range batch.Remarks {
		rs.add(remark{r, f.Location.String()})
	}
}

func (rs remarks) put(t *partition.Task, table partition.Table[byte]) {
	if len(rs) > 0 {
		content, err := json.Marshal(rs)
		t.Check(err)
		table.Put(t, content)
	}
}

func (rs remarks) warnings() (warnings []string) {
	for _, r := range rs {
		if r.Skipped == 0 && r.Text != "" && len(warnings) < maxWarnings {
			warnings = append(warnings, r.File+": "+r.Text)
		}
	}
	return warnings
}

// commonestCause describes why most rows were skipped.
func (rs remarks) commonestCause() string {
	if len(rs) == 0 {
		return "unknown"
	}
	r := slices.MaxFunc(rs, func(a, b remark) int { return cmp.Compare(a.Skipped, b.Skipped) })
	return fmt.Sprintf("as in %s: %s", r.File, r.Text)
}

// Remarked is what the rows of one source showed as they were read. Only a task can word it.
type Remarked struct {
	Source        string
	Remarks       partition.Table[byte]
	Rows, Skipped int64
	// Lines are warnings that the job itself has worded.
	Lines partition.Table[byte] `json:",omitzero"`
}

func (r Remarked) load(t *partition.Task) (all remarks) {
	for decoder := json.NewDecoder(bytes.NewReader(r.Remarks.LoadAll(t))); decoder.More(); {
		var some remarks
		t.Check(decoder.Decode(&some))
		for _, one := range some {
			all.add(one)
		}
	}
	return all
}

// Warnings words what rows showed.
func Warnings(t *partition.Task, sources []Remarked) (warnings []string) {
	for _, source := range sources {
		all := source.load(t)
		if warnings = append(warnings, all.warnings()...); source.Skipped > 0 {
			warnings = append(warnings, fmt.Sprintf("--skip-invalid skipped %d of the %d rows of --%s; the commonest cause is %s",
				source.Skipped, source.Rows, source.Source, all.commonestCause()))
		}
		for line := range strings.Lines(string(source.Lines.LoadAll(t))) {
			warnings = append(warnings, strings.TrimSuffix(line, "\n"))
		}
	}
	return warnings
}

type objection struct {
	Sources []Remarked
	// Emptied says that the one source has no valid row. Otherwise it is --strict that objects.
	Emptied bool
}

var objectTo = partition.Define("input.object", func(t *partition.Task, in objection, _ *struct{}) {
	if source := in.Sources[0]; in.Emptied {
		t.Fail(fault.Inputf("--skip-invalid would skip all %d row(s) of --%s; the commonest cause is %s", source.Rows, source.Source, source.load(t).commonestCause()))
	}
	t.Check(Strictly(Warnings(t, in.Sources)))
})

// RefuseWarnings ends the job as bad input if its rows gave cause for a warning.
func (in Inputs) RefuseWarnings(m *partition.Machine) {
	if len(in.Remarked) > 0 {
		objectTo.Run(m, 1, objection{Sources: in.Remarked})
	}
}

// gatherRemarks keeps the sources that have any, and refuses one that has no valid row.
func (in *Inputs) gatherRemarks(m *partition.Machine) {
	for _, s := range in.sources {
		r := Remarked{Source: s.Name, Remarks: s.parsed.Remarks, Rows: s.Rows, Skipped: int64(s.parsed.Skipped)}
		if r.Skipped > 0 && r.Skipped == r.Rows && !s.reading.Query.Request.Detail.Literal {
			objectTo.Run(m, 1, objection{[]Remarked{r}, true})
		}
		if r.Remarks.Rows() > 0 {
			in.Remarked = append(in.Remarked, r)
		}
	}
}
