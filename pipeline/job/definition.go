// Package job is how jobs are added to cgmjob. The built-in ones are added in the same way.
//
// A job is one [Definition]. A program that calls [Register], and then cli.Main, can run it in
// process and on a fleet, and has plan, show, report and verify for it. The folder
// examples/degrees holds such a program.
package job

import (
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/spec"
)

// Definition is all that is particular to a job. Name, Brief, Tables, Sources and Drive are required.
type Definition struct {
	// Name and Aliases are lower-case words and digits, joined by dashes.
	Name    string
	Aliases []string
	// Brief is one line of help.
	Brief string
	// Group is the heading under which help lists the job. Without one, it comes first.
	Group string
	// Version must rise whenever the driver or a step changes what it does. Unfinished rounds of
	// another version are then recomputed, and workers of another version leave the job alone.
	Version int

	// Flags are the job's own. Those for input, output and resources come with every job.
	Flags []Flag
	// Check refuses flags that do not go together.
	Check func(Settings) error

	// Sources lists what to read, the main input first.
	Sources func(Settings) []Source
	// Drive computes the answer. It is a driver in the sense of package partition: it runs steps,
	// and itself does no I/O and depends on no clock, goroutine or order of a map.
	Drive func(*partition.Machine, Input) Answer
	// Tables names the tables of the answer, in its order.
	Tables []string

	// Without Cost, plan makes no estimate. Without Chart, the HTML report has none. Without
	// Verifier, verify checks the files alone. Plan and verify say so.
	Cost     Profile
	Chart    Chart
	Verifier Verifier
}

// Profile is some runs of a job on a typical input, with integer ids in a text file. Plan interpolates between
// them by their rows for each byte of memory, and extrapolates from the largest. So one should fit a task,
// and another take some dozens of partitions. Make them with --parallel 2, on a disk.
type Profile []Measured

// Measured is one run. Rows are those of all its sources, and the rest is from the cost in its report.
type Measured struct {
	Rows, Memory            int64
	Partitions, Rounds      int
	BytesStored, Puts, Gets int64
}

// Chart says where a result holds the sizes of the things that the job found.
type Chart struct {
	// Things is a plural such as "components", and Unit one such as "vertices".
	Things, Unit string
	// Table and up to four of its Columns are read, less the rows that have a null there.
	Table   string
	Columns []string
	// By, if set, is a column of a few numbers, for each of which the sizes are shown apart. Label
	// spells such a number. It needs Size, and columns without nulls.
	By    string
	Label func(s Settings, value float64) string
	// With Size, each row is a thing, and Size gets its cells. Without, each distinct value in the
	// Columns is a thing, as large as the number of times that it occurs. With no Columns either,
	// the table is one thing.
	Size func(cells []float64) int64
	// Ranking is optional.
	Ranking Ranking
}

// Ranking is a short table that the HTML report shows under a title, with a bar for the count in its last column.
type Ranking struct{ Title, Table string }

var (
	registered []Definition
	validName  = regexp.MustCompile(`^[a-z][a-z0-9]*(-[a-z0-9]+)*$`)
	validTable = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]*$`)
)

// Register adds a job to this program. Call it from init or main, before anything runs.
// It panics if the definition is incomplete, or takes the name of another job or a common flag.
func Register(d Definition) {
	d.Flags = withCompanions(d.Flags)
	if err := d.validate(); err != nil {
		panic(fmt.Sprintf("job %q: %v", d.Name, err))
	}
	signature := spec.Signature{Name: d.Name, Aliases: d.Aliases, Resolve: d.resolve}
	for _, flag := range d.Flags {
		if flag.Type.isURL() {
			signature.URLFlags = append(signature.URLFlags, flag.Name)
		}
		if flag.Series {
			signature.SeriesFlags = append(signature.SeriesFlags, flag.Name)
		}
	}
	// Every program has the built-in jobs, so they can share a fleet's task queue.
	if caller, _, _, ok := runtime.Caller(1); ok {
		signature.BuiltIn = strings.Contains(runtime.FuncForPC(caller).Name(), "cgmjob/pipeline/internal/jobs/")
	}
	spec.Declare(signature)
	registered = append(registered, d)
	slices.SortFunc(registered, func(a, b Definition) int { return strings.Compare(a.Name, b.Name) })
}

// Registered lists this program's jobs, by name.
func Registered() []Definition { return slices.Clone(registered) }

func (d Definition) validate() error {
	for _, name := range append([]string{d.Name}, d.Aliases...) {
		if _, unknown := spec.SignatureOf(name); unknown == nil || name == "help" || !validName.MatchString(name) {
			return fmt.Errorf("the name %q is taken, or is not lower-case words joined by dashes", name)
		}
	}
	if d.Brief == "" || d.Sources == nil || d.Drive == nil || len(d.Tables) == 0 {
		return fmt.Errorf("it needs Brief, Sources, Drive and Tables")
	}
	for i, table := range d.Tables {
		if !validTable.MatchString(table) || slices.Contains(d.Tables[:i], table) {
			return fmt.Errorf("the table %q is listed twice, or is no plain name for a folder", table)
		}
	}
	for i, flag := range d.Flags {
		if slices.ContainsFunc(d.Flags[:i], func(earlier Flag) bool { return earlier.Name == flag.Name }) {
			return fmt.Errorf("--%s is listed twice", flag.Name)
		}
		if err := flag.validate(); err != nil {
			return fmt.Errorf("--%s: %w", flag.Name, err)
		}
	}
	if slices.ContainsFunc(d.Cost, func(run Measured) bool {
		return min(run.Rows, run.Memory, int64(run.Partitions), int64(run.Rounds)) < 1
	}) {
		return fmt.Errorf("each run of its Cost needs Rows, Memory, Partitions and Rounds")
	}
	if c := d.Chart; c.Table != "" && (!slices.Contains(d.Tables, c.Table) || len(c.Columns) > len(Record{}.Cells)) {
		return fmt.Errorf("its chart reads a table that it does not write, or too many columns")
	}
	if c := d.Chart; c.By != "" && (c.Size == nil || c.Label == nil) {
		return fmt.Errorf("its chart has a By, so it needs Size and Label")
	}
	for _, table := range d.Verifier.Tables {
		if name := table.schema().Table; !slices.Contains(d.Tables, name) {
			return fmt.Errorf("its verifier reads the table %q, which it does not write", name)
		}
	}
	return nil
}
