// Package outlook guesses how many rounds a job takes, and how long it has to go.
package outlook

import (
	"math"
	"time"
)

const (
	// ProfiledTasks is the number of partitions that a profile's Split is for.
	ProfiledTasks = 16
	// fixedRounds is the share of a profile's rounds that more partitions do not add to.
	fixedRounds = 0.7
)

// Profile is the rounds that a job took on one task, and on ProfiledTasks.
type Profile struct{ Whole, Split float64 }

// depth compares the contractions that p tasks need with those of ProfiledTasks.
func depth(p float64) float64 { return math.Log2(max(p, 2)) / math.Log2(ProfiledTasks) }

// Divided is the rounds on p tasks, of an input that does not fit one. They grow with log p.
func (pr Profile) Divided(p float64) float64 {
	levels := depth(p)
	return max(pr.Whole+2, pr.Split*min(levels, fixedRounds+(1-fixedRounds)*levels))
}

// ForStrings is the rounds that string ids add on p tasks. They are sent to their owners and kept
// there, and in a large job sent again to be written.
func ForStrings(p float64) float64 { return 3 + 3*min(p-1, 1) }

// Tracker follows a running job. It knows the job only by its rounds, so it serves a fleet's client too.
type Tracker struct {
	Profile Profile // zero if the job has none
	// Cores is how many tasks run at once. A round with no more suggests that the input fits one.
	Cores int

	phase           string
	widest          int
	strings         bool
	first, previous int
	started         time.Time
}

// View is where a job stands.
type View struct {
	Phase string
	// Expected is the likely number of rounds in all, or 0 if there is no telling.
	Expected int
	// Done is the share of those that is finished.
	Done float64
	// Left is the time that the rest would take at the pace so far, or 0 if it is too early to say.
	Left time.Duration
}

// leastWatched is how long a job must have run before its pace means anything.
const leastWatched = 2 * time.Second

// See takes the news of a round, which has so many tasks and has finished some.
func (t *Tracker) See(now time.Time, round int, step string, tasks, done int) View {
	if t.first == 0 || round < t.previous {
		t.first, t.started = round, now // Rounds that were reused, or lost, say nothing of the pace.
	}
	t.previous, t.widest, t.phase = round, max(t.widest, tasks), phaseOf(step, t.phase)
	t.strings = t.strings || t.phase == sortingIDs
	view := View{Phase: t.phase, Expected: t.expected(round)}
	if view.Expected == 0 {
		return view
	}
	finished := float64(round-1) + float64(done)/float64(max(tasks, 1))
	view.Done = finished / float64(view.Expected)
	if watched, since := now.Sub(t.started), finished-float64(t.first-1); watched >= leastWatched && since > 0 {
		view.Left = time.Duration(float64(watched) / since * (float64(view.Expected) - finished))
	}
	return view
}

func (t *Tracker) expected(round int) int {
	switch {
	case t.Profile == Profile{}:
		return 0
	case t.phase == publishing:
		return round
	case t.phase == writing:
		return round + 1
	}
	p := float64(t.widest)
	guesses := []float64{t.Profile.Whole, t.Profile.Divided(p), 1.25 * t.Profile.Divided(max(p, ProfiledTasks))}
	if t.widest > t.Cores {
		guesses = guesses[1:]
	}
	for _, guess := range guesses {
		if t.strings {
			guess += ForStrings(p)
		}
		if rounds := int(math.Round(guess)); rounds >= round+2 { // Writing and publishing are still to come.
			return rounds
		}
	}
	return 0
}
