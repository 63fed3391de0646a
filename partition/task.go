package partition

import (
	"context"
	"iter"

	"github.com/cgmjob/cgmjob/internal/budget"
	"github.com/cgmjob/cgmjob/partition/internal/objects"
)

// Task is one processor during one round. It is not safe for concurrent use.
type Task struct {
	// Index counts from 0 up to Count.
	Index, Count int

	ctx     context.Context
	round   Round
	step    string
	reader  *objects.Reader
	writer  *objects.Writer
	outputs []*output // by slot; nil until opened
	inputs  []input   // in a bucket
	usage   objects.Usage
}

// Context ends when the task should stop.
func (t *Task) Context() context.Context { return t.ctx }

// Round is the number of the task's round.
func (t *Task) Round() int { return t.round.Number }

// Room is [Machine.Room].
func (t *Task) Room() int64 { return budget.Room(t.round.Memory) }

// Cores is how many goroutines the task may keep busy: 1, unless its round leaves cores free.
// What the task computes must not depend on it, and its memory is still one budget.
func (t *Task) Cores() int { return max(1, t.reader.Crew.Cores/t.round.Tasks) }

// Fail ends the task with err.
func (t *Task) Fail(err error) { panic(abort{err}) }

// Check ends the task if err is not nil.
func (t *Task) Check(err error) {
	if err != nil {
		t.Fail(err)
	}
}

// Mine lists this task's share of n parts. Shares are consecutive and in the tasks' order, so
// a round may use fewer tasks than a table has parts.
func (t *Task) Mine(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for part, end := t.span(n); part < end && yield(part); part++ {
		}
	}
}

func (t *Task) span(n int) (from, to int) { return t.Index * n / t.Count, (t.Index + 1) * n / t.Count }

// CountRows reports rows that the task took in from a file, or from a table of bytes.
func (t *Task) CountRows(rows int) { t.usage.Rows += int64(rows) }

// CountRequests reports requests that the task made to a store by itself.
func (t *Task) CountRequests(gets, puts int64) { t.usage.Add(objects.Usage{Gets: gets, Puts: puts}) }
