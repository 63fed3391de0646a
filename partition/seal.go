package partition

import (
	"context"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/partition/internal/objects"
)

// Seal commits a round, given a receipt for each task and the time they took. It also saves checkpoints,
// and deletes released tables. On a disk those are the ones that the driver released before the round, once
// it is committed. In a bucket, where that would be one more wait, it meanwhile deletes those of
// the round before, unless the tasks have: see sweep.
func (w Work) Seal(ctx context.Context, round Round, receipts []Receipt, took time.Duration) (Outcome, error) {
	var deleting errgroup.Group
	if w.Remote() && !w.folder.DeletesSingly() {
		deleting.Go(func() error { return w.deleteEarlier(ctx, round, 0, 1) })
	}
	m, err := w.commit(ctx, round, receipts, took)
	if err == nil {
		err = w.save(ctx, round.Loop.Save)
	}
	if err != nil {
		_ = deleting.Wait()
		return Outcome{}, err
	}
	if !w.Remote() {
		return outcomeOf(m), w.delete(ctx, round, round.releases(), 0, 1)
	}
	return outcomeOf(m), deleting.Wait()
}

func (w Work) commit(ctx context.Context, round Round, receipts []Receipt, took time.Duration) (*objects.Manifest, error) {
	steps, err := stepsOf(round)
	if err != nil {
		return nil, err
	}
	m := &objects.Manifest{Round: round.Number, Step: round.Step, Releases: round.releases(), Seconds: took.Seconds()}
	m.Loops, m.Floor = round.Loop.Begin, round.Loop.Floor
	if m.Fingerprint, err = round.fingerprint(); err != nil {
		return nil, err
	}
	for _, step := range steps {
		for _, table := range step.result.declared {
			m.Tables = append(m.Tables, objects.Table{Name: table.name})
		}
	}
	winners := make([]objects.Receipt, len(receipts))
	for i, receipt := range receipts {
		winners[i] = receipt.Receipt
	}
	seal := objects.Seal{Reader: w.reader(ctx, round), Manifest: m}
	if err := seal.Gather(ctx, winners, func(task int, counters []int64) { steps.of(task).result.merge(counters) }); err != nil {
		return nil, err
	}
	if err := seal.WriteIndex(ctx); err != nil {
		return nil, err
	}
	if round.Step != relayName {
		m.Relay = seal.PlanRelay()
	}
	for _, step := range steps {
		m.Counters = append(m.Counters, step.result.values()...)
	}
	m.Usage.Add(objects.Usage{Gets: seal.Reader.Gets.Load(), Puts: 1})
	return m, m.Save(ctx, w.folder)
}

func outcomeOf(m *objects.Manifest) Outcome {
	outcome := Outcome{Commit: m.Commit, Counters: m.Counters, Relay: (*relayPlan)(m.Relay)}
	for _, table := range m.Tables {
		s := shape{Parts: table.Parts, Width: table.Width}
		for _, end := range table.Starts {
			s.Rows, s.Largest = end, max(s.Largest, end-s.Rows)
		}
		outcome.Tables = append(outcome.Tables, s)
	}
	return outcome
}

// sweepers is how many tasks of a round share its deleting. More would only meet the store's limits.
const sweepers = 16

// sweep has a task delete its share of what the seal would, while it runs. Where each object takes a
// request, the seal would take longer over them than over everything else.
func (w Work) sweep(ctx context.Context, round Round, index int) (wait func()) {
	var sweeping sync.WaitGroup
	if w.folder.DeletesSingly() && index < sweepers {
		// A failure is not worth the task's work. The job's end deletes what is left.
		sweeping.Go(func() { _ = w.deleteEarlier(ctx, round, index, min(round.Tasks, sweepers)) })
	}
	return sweeping.Wait
}

// deleteEarlier is delete for the releases that the round before has committed.
func (w Work) deleteEarlier(ctx context.Context, round Round, share, shares int) error {
	if round.Number == 1 {
		return nil
	}
	before, err := w.reader(ctx, round).Manifest(ctx, round.Number-1, round.After)
	if err != nil {
		return unlessLost(err)
	}
	return w.delete(ctx, round, before.Releases, share, shares)
}

// delete removes one of some equal shares of the objects whose last table died with the releases.
func (w Work) delete(ctx context.Context, round Round, releases []objects.Release, share, shares int) error {
	freed := make([][]string, len(releases))
	err := store.Each(ctx, len(releases), func(ctx context.Context, i int) error {
		m, err := w.reader(ctx, round).Manifest(ctx, releases[i].Round, releases[i].Commit)
		if err == nil {
			freed[i] = m.Freed(releases[i])
		}
		return unlessLost(err)
	})
	if err != nil {
		return err
	}
	names := slices.Concat(freed...)
	return w.folder.DeleteMany(ctx, names[share*len(names)/shares:(share+1)*len(names)/shares])
}

// unlessLost forgives a lost manifest. Nothing needs its tables, and the job's end deletes what is left.
func unlessLost(err error) error {
	if _, lost := LostRound(err); lost {
		return nil
	}
	return err
}
