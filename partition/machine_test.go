package partition_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/internal/storetest"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/local"
	"github.com/cgmjob/cgmjob/partition/partitiontest"
)

type letter struct{ To, From, Serial int32 }

type mailing struct {
	Letters, Kept partition.Table[letter]
	Count         partition.Sum
	First         partition.Min
	Last          partition.Max
}

type mailArgs struct {
	Each, Keep int
	After      partition.Table[letter]
}

// mail sends Each letters to every task.
var mail = partition.Define("test.mail", func(t *partition.Task, in mailArgs, out *mailing) {
	in.After.Load(t)
	box := out.Letters.Send(t, t.Count)
	for serial := range in.Each {
		for to := range t.Count {
			box.Add(to, letter{int32(to), int32(t.Index), int32(serial)})
			out.Count++
		}
	}
	out.Kept.Put(t, make([]letter, in.Keep))
	out.First.Observe(int64(t.Index + 5))
	out.Last.Observe(int64(t.Index))
})

func objectsIn(t *testing.T, folder store.Folder, prefix string) (names []string) {
	entries, err := folder.List(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name, prefix) {
			names = append(names, entry.Name)
		}
	}
	return names
}

func configOf(memory int64) partition.Config {
	return partition.Config{Identity: "test", Memory: memory}
}

func runnerOn(t *testing.T, folder store.Folder) partition.Runner {
	return &local.Runner{Context: t.Context(), Work: partition.NewWork(folder), Parallel: 2}
}

func drive(t *testing.T, folder store.Folder, memory int64, driver func(m *partition.Machine)) error {
	return partition.Drive(configOf(memory), runnerOn(t, folder), driver)
}

// The small budget makes outboxes flush many times, and the seal build its index in several passes.
func TestMessagesArriveInOrderInOneObjectEach(t *testing.T) {
	const tasks, each = 70, 200
	want := lettersOf(tasks, each)
	for _, memory := range []int64{256 << 10, 64 << 20} {
		folder := storetest.Folder()
		err := drive(t, folder, memory, func(m *partition.Machine) {
			out := mail.Run(m, tasks, mailArgs{Each: each})
			if out.Count != tasks*tasks*each || out.First != 5 || out.Last != tasks-1 || out.Letters.Largest() != tasks*each {
				t.Errorf("the counters are %d, %d, %d", out.Count, out.First, out.Last)
			}
			if !slices.Equal(partitiontest.Rows(m, out.Letters), want) {
				t.Error("the letters are out of order")
			}
		})
		if n := len(objectsIn(t, folder, "round-00001/0")); err != nil || n != tasks {
			t.Errorf("%d objects, want one for each task: %v", n, err)
		}
	}
}

func TestReleasedTablesGoOnceTheNextRoundIsCommitted(t *testing.T) {
	folder := storetest.Folder()
	expect := func(objects int) {
		t.Helper()
		if names := objectsIn(t, folder, "round-00001/0"); len(names) != objects {
			t.Errorf("want %d objects, and there are %v", objects, names)
		}
	}
	err := drive(t, folder, 64<<20, func(m *partition.Machine) {
		scope := m.Scope()
		out := mail.Run(m, 3, mailArgs{Each: 1, Keep: 50_000})
		scope.Keep(out.Kept)
		expect(6)
		mail.Run(m, 1, mailArgs{After: out.Kept})
		expect(3)
		m.Release(out)
		mail.Run(m, 1, mailArgs{})
		expect(0)
		mail.Run(m, 1, mailArgs{After: out.Kept})
	})
	if err == nil || !strings.Contains(err.Error(), "released") {
		t.Errorf("reading a released table gave: %v", err)
	}
}

// Where each object takes a request, the tasks share the deleting, and leave none to the seal.
func TestABucketIsRidOfReleasedTablesARoundLater(t *testing.T) {
	for scheme, beforeSeal := range map[string]int{"s3": 40, "gs": 0} {
		folder := storetest.Folder()
		folder.Location.Scheme = scheme
		left := func() int { return len(objectsIn(t, folder, "round-00001/0")) }
		var seen []int
		runner := &local.Runner{Context: t.Context(), Work: partition.NewWork(folder), Observe: func(round partition.Round, done int) {
			if round.Number > 1 && done == round.Tasks {
				seen = append(seen, left())
			}
		}}
		err := partition.Drive(configOf(64<<20), runner, func(m *partition.Machine) {
			m.Release(mail.Run(m, 40, mailArgs{Each: 1}))
			mail.Run(m, 3, mailArgs{})
			mail.Run(m, 3, mailArgs{})
		})
		if seen = append(seen, left()); err != nil || !slices.Equal(seen, []int{40, beforeSeal, 0}) {
			t.Errorf("%s: objects left before the next two seals, and at the end: %v, %v", scheme, seen, err)
		}
	}
}

// twice is a runner with a half-dead worker: every task and seal also runs again after the commit.
type twice struct {
	t    *testing.T
	work partition.Work
}

func (r twice) Run(round partition.Round) (partition.Outcome, error) {
	var receipts []partition.Receipt
	for index := range round.Tasks {
		receipt, err := r.work.RunTask(r.t.Context(), round, index)
		if err != nil {
			return partition.Outcome{}, err
		}
		receipts = append(receipts, receipt)
	}
	outcome, first := r.work.Seal(r.t.Context(), round, receipts, time.Second)
	_, late := r.work.RunTask(r.t.Context(), round, 0)
	again, second := r.work.Seal(r.t.Context(), round, receipts, time.Second)
	if again.Commit != outcome.Commit {
		r.t.Error("sealing again changed the commit")
	}
	return outcome, errors.Join(first, late, second)
}

func TestRepeatedAttemptsDoNoHarm(t *testing.T) {
	err := partition.Drive(partitiontest.Config(0), twice{t, partition.NewWork(storetest.Folder())}, func(m *partition.Machine) {
		if letters := partitiontest.Rows(m, mail.Run(m, 4, mailArgs{Each: 3}).Letters); len(letters) != 4*4*3 {
			t.Errorf("%d letters arrived", len(letters))
		}
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestOnlyMatchingRoundsAreReused(t *testing.T) {
	folder := storetest.Folder()
	for _, c := range []struct{ second, reused int }{{2, 0}, {2, 3}, {9, 1}, {9, 3}, {2, 1}} {
		err := drive(t, folder, 1<<20, func(m *partition.Machine) {
			for _, each := range []int{1, c.second, 3} {
				if out := mail.Run(m, 2, mailArgs{Each: each}); int(out.Count) != 4*each {
					t.Errorf("a round of %d letters counted %d", 4*each, out.Count)
				}
			}
			if m.Reused() != c.reused {
				t.Errorf("%+v: %d rounds were reused", c, m.Reused())
			}
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestSharesAndTasks(t *testing.T) {
	for _, c := range []struct {
		partitions   int
		rows         int64
		share, tasks int64
	}{
		{0, 10, 60_000, 1}, {0, 1_000_000, 60_000, 18},
		{16, 160_000, 10_000, 16}, {16, 20_000, 10_000, 2}, {200, 160_000, 40_000, 200},
		{1, 160_000, 60_000, 3}, // The budget outranks the forced count.
	} {
		config := partition.Config{Memory: 10_000_000, Partitions: c.partitions, Cores: 2}
		_ = partition.Drive(config, nil, func(m *partition.Machine) {
			m.SetSize(160_000)
			if share, tasks := m.Share(100), m.Tasks(c.rows, 100); share != c.share || int64(tasks) != c.tasks {
				t.Errorf("%+v: got a share of %d and %d tasks", c, share, tasks)
			}
		})
	}
}
