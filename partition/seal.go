package partition

import (
	"context"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/partition/internal/objects"
)

// Seal commits a round, given a receipt for each task and the time they took. It also saves checkpoints,
// and deletes released tables. On a disk those are the ones that the driver released before the round, once
// it is committed. In a bucket, where that would be one more wait, it meanwhile deletes those of
// the round before.
func (w Work) Seal(ctx context.Context, round Round, receipts []Receipt, took time.Duration) (Outcome, error) {
	var deleting errgroup.Group
	if w.Remote() && round.Number > 1 {
		deleting.Go(func() error {
			before, err := w.reader(ctx, round).Manifest(ctx, round.Number-1, round.After)
			if err != nil {
				return unlessLost(err)
			}
			return w.delete(ctx, round, before.Releases)
		})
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
		return outcomeOf(m), w.delete(ctx, round, round.releases())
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

// delete removes each object whose last table died with the releases.
func (w Work) delete(ctx context.Context, round Round, releases []objects.Release) error {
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
	return w.folder.DeleteMany(ctx, slices.Concat(freed...))
}

// unlessLost forgives a lost manifest. Nothing needs its tables, and the job's end deletes what is left.
func unlessLost(err error) error {
	if _, lost := LostRound(err); lost {
		return nil
	}
	return err
}
