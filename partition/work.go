package partition

import (
	"cmp"
	"context"
	"runtime/debug"

	"github.com/cgmjob/cgmjob/internal/crew"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/partition/internal/objects"
)

// Work is a job's folder of rounds: what a [Runner] is built from. It holds no state, so its
// methods may be called from any process.
type Work struct{ folder store.Folder }

// NewWork returns the work in a folder.
func NewWork(folder store.Folder) Work { return Work{folder} }

// Remote reports whether the work is in a bucket, where a task spends much of its time waiting.
func (w Work) Remote() bool { return !w.folder.Location.Local() }

func (w Work) reader(ctx context.Context, round Round) *objects.Reader {
	return &objects.Reader{
		Folder: w.folder, Crew: crew.Of(ctx, round.Memory),
		Limits: objects.Limits{Memory: round.Memory, Tasks: round.Tasks, Remote: w.Remote()},
	}
}

// RunTask makes one attempt at a task.
func (w Work) RunTask(ctx context.Context, round Round, index int) (Receipt, error) {
	defer w.sweep(ctx, round, index)()
	t := &Task{Index: index, ctx: ctx, round: round, reader: w.reader(ctx, round)}
	// The system caches a disk's files already.
	if cache := crew.CacheOf(ctx); cache != nil && w.Remote() {
		cache.Begin(round.Number, round.Memory)
		t.reader.Cache, t.reader.Lasting = cache, round.Loop.Lasting
	}
	t.writer = objects.NewWriter(ctx, w.folder, t.reader.Crew, t.reader.Limits, round.Number, index)
	var errands *crew.Errands
	t.ctx, errands = t.reader.Crew.WithErrands(ctx)
	receipt, err := t.run()
	if err = cmp.Or(err, errands.Wait()); err != nil {
		t.writer.Abort()
		return Receipt{}, err
	}
	return Receipt{receipt}, t.writer.Wait()
}

// run holds one of its crew's slots only between fetching and the last uploads.
func (t *Task) run() (receipt objects.Receipt, err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abort:
			err = cause.err
		default:
			err = fault.Permanentf("step %s has a bug: %v\n%s", t.step, cause, debug.Stack())
		}
	}()
	steps, err := stepsOf(t.round)
	t.Check(err)
	step := steps.of(t.Index)
	t.step, t.Index, t.Count = step.Step, t.Index-step.firstTask, step.Tasks
	for slot, table := range step.result.tables {
		*table = &handle{ID: tableID{t.round.Number, step.firstSlot + slot}}
	}
	t.outputs = make([]*output, step.firstSlot+len(step.result.tables))

	defer t.prefetch(step.Args)()
	t.Check(t.reader.Crew.Slots.Take(t.ctx, 1))
	defer t.reader.Crew.Slots.Give(1)
	defer collect(t.round.Memory)
	step.run(t, t.decode(step.Args, step.in), step.result.value)
	for _, o := range t.outputs {
		if o != nil {
			o.close()
		}
	}
	t.learnHabits()
	t.CountRequests(t.reader.Gets.Load(), 0)
	return t.writer.Finish(step.result.values(), t.usage)
}
