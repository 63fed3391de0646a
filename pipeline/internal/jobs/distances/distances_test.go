package distances_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/pipeline"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify/verifytest"
	"github.com/cgmjob/cgmjob/pipeline/internal/spec"
)

// specOf takes flags as name=value, with spaces between them.
func specOf(job, flags string) pipeline.Spec {
	s, given := pipeline.Spec{Job: job}, map[string][]string{}
	for _, flag := range strings.Fields(flags) {
		name, value, _ := strings.Cut(flag, "=")
		given[name] = append(given[name], value)
	}
	spec.SetJobFlags(&s, given)
	return s
}

// randomArcs are among few vertices, so that paths tie. Forward arcs make no cycle.
func randomArcs(seed uint64, n int, forward bool, weights ...string) string {
	rng := rand.New(rand.NewPCG(seed, 0))
	return verifytest.Table("src,dst,w", n, func(i int) string {
		u := i / 2
		v := u + rng.IntN(9) - 3
		if forward {
			v = u + 1 + rng.IntN(12)
		}
		return fmt.Sprintf("v%d,v%d,%s", u, v, weights[rng.IntN(len(weights))])
	})
}

func TestResults(t *testing.T) {
	const rows = "src,dst,w 1,2,2 2,3,3 1,3,7 4,3,0"
	for _, c := range []struct{ job, flags, rows, want string }{
		{"paths", "source=1", rows, "1,0,1, 2,1,1,1 3,1,1,1 4,2,1,3"},
		{"paths", "source=1 weight=w directed=true", rows, "1,0,1, 2,2,1,1 3,5,1,2"},
		{"paths", "source=1 weight=w max-distance=4.9", rows, "1,0,1, 2,2,1,1"},
		{"paths", "source=1 max-distance=0", rows, "1,0,1,"},
		{"paths", "source=4 source=3 source=3 weight=w", rows, "1,5,3,2 2,3,3,3 3,0,3, 4,0,3,3"},
		{"paths", "source=b weight=w max-distance=0.75", "src,dst,w a,b,0.5 a,c,0.25 c,d,0.25", "a,0.5,b,b b,0,b, c,0.75,b,a"},
		{"paths", "source=1 weight=w max-distance=9007199254740993", "src,dst,w 1,2,9007199254740993 2,3,1", "1,0,1, 2,9007199254740993,1,1"},
		{"paths", "source=1 source=5 weight=w min-weight=0", "src,dst,w 1,2,1 2,3,-1 5,3,-4", "1,0,1, 2,1,1,1 5,0,5,"},
		{"paths", "source=9 vertices=" + verifytest.File(t, "id 9"), rows, "9,0,9,"},
		{"paths", "sources=" + verifytest.File(t, "id"), rows, ""},
		{"closure", "", rows, "1,2,1 1,3,1 2,3,1 4,3,1"},
		{"closure", "weight=w min-weight=3", rows, "1,3,1 2,3,1"},
		{"closure", "semiring=shortest weight=w source=1", rows, "1,2,2 1,3,5"},
		{"closure", "semiring=widest weight=w", "src,dst,w 1,2,-2 2,3,3 1,3,-7", "1,2,-2 1,3,-2 2,3,3"},
		{"closure", "semiring=reliable weight=w", "src,dst,w 1,2,1 2,3,0", "1,2,1 1,3,0 2,3,0"},
		{"closure", "semiring=total weight=w", rows + " 1,2,1", "1,2,3 1,3,16 2,3,3 4,3,0"},
		{"closure", "sources=" + verifytest.File(t, "id"), rows, ""},
		{"closure", "semiring=total weight=w", "src,dst,w", ""},
	} {
		s := specOf(c.job, c.flags)
		s.OutputFormat = "csv"
		report := verifytest.Run(t, s, c.rows)
		files, _ := filepath.Glob(filepath.Join(report.Spec.Output, "*", "*.csv"))
		text, err := os.ReadFile(files[0])
		if err != nil {
			t.Fatal(err)
		}
		got := strings.Fields(strings.ReplaceAll(string(text), ".0\n", "\n"))[1:]
		if slices.Sort(got); strings.ReplaceAll(strings.Join(got, " "), ".0,", ",") != c.want {
			t.Errorf("%s %s: got %q, want %q", c.job, c.flags, got, c.want)
		}
		if v := verifytest.Verdict(t, report, 0); !v.OK {
			t.Errorf("%s %s: failed %q: %s", c.job, c.flags, v.Failed, v.Evidence)
		}
	}
}

func TestDatesThatAreAddedUpGetAWarning(t *testing.T) {
	for _, c := range []struct {
		job, flags string
		warned     bool
	}{
		{"paths", "source=1", true},
		{"paths", "source=1 min-weight=2026-01-01", true},
		{"closure", "semiring=shortest", true},
		{"closure", "semiring=widest", false},
		{"closure", "min-weight=2026-01-01", false},
	} {
		report := verifytest.Run(t, specOf(c.job, "weight=w "+c.flags), "src,dst,w 1,2,2026-01-30 2,3,2026-01-31")
		if strings.Contains(fmt.Sprint(report.Warnings), "holds dates, which are added up") != c.warned {
			t.Errorf("%s %s: the warnings are %q", c.job, c.flags, report.Warnings)
		}
	}
}

func TestRefusals(t *testing.T) {
	const rows = "src,dst,w 1,2,2 2,3,"
	for _, c := range []struct{ job, flags, rows, want string }{
		{"paths", "", rows + "1", "needs a vertex to start from"},
		{"paths", "source=1 max-distance=-1", rows + "1", "at least 0"},
		{"paths", "source=1 weight=w", rows + "-1", `data row 1 (counted from 0): column "w" holds -1, which is negative`},
		{"paths", "source=1 weight=w", rows + "-0.5", `data row 1 (counted from 0): column "w" holds -0.5, which is negative`},
		{"paths", "source=1 weight=w", rows + "NaN", `data row 1 (counted from 0): column "w" holds "NaN"`},
		{"paths", "source=1 weight=w", rows + "inf", `data row 1 (counted from 0): column "w" holds +Inf, which is infinite`},
		{"paths", "source=1 weight=w", rows + "9223372036854775806", "distance to vertex 3 is too large"},
		{"paths", "source=777", rows + "1", "source 777 is not a vertex"},
		{"paths", "source=01", rows + "1", `source "01" is not a vertex`},
		{"paths", "source=a source=bb", "src,dst a,b b,c", `source "bb" is not a vertex`},
		{"paths", "sources=" + verifytest.File(t, "id a bb"), "src,dst a,b b,c", `source "bb" is not a vertex`},
		{"paths", "source=1", "src,dst", "source 1 is not a vertex"},
		{"closure", "weight=w", rows + "1", "would ignore --weight"},
		{"closure", "semiring=total", rows + "1", "needs --weight"},
		{"closure", "semiring=reliable weight=w", rows + "1", `data row 0 (counted from 0): column "w" holds 2, which is above 1`},
		{"closure", "semiring=widest weight=w", rows + "-9223372036854775808", "too far below 0"},
		{"closure", "semiring=total weight=w", "src,dst,w x,a,1 a,b,1 b,a,1", `from "a" to "b" lies on one`},
		{"closure", "max-rows=2", rows + "1", "--max-rows is 2"},
	} {
		s := specOf(c.job, c.flags)
		s.Input, s.Output, s.Memory = []string{verifytest.File(t, c.rows)}, filepath.Join(t.TempDir(), "out"), 64<<20
		if _, err := pipeline.Run(t.Context(), s, pipeline.RunOptions{Parallel: 2}); fault.KindOf(err) != fault.BadInput || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %s: want %q, got: %v", c.job, c.flags, c.want, err)
		}
	}
}

func TestPathsVerifier(t *testing.T) {
	verifytest.AcceptsAt(t, specOf("paths", "source=v3"), 7, verifytest.Star(80))
	verifytest.AcceptsAt(t, specOf("paths", "source=0 directed=true"), 2, verifytest.Path(150))
	verifytest.AcceptsAt(t, specOf("paths", "source=v3 source=v40 weight=w max-distance=6"), 3, randomArcs(1, 200, false, "0", "1", "2"))
	verifytest.Accepts(t, specOf("paths", "source=v3 source=v40 weight=w"), randomArcs(2, 200, false, "0", "0.1", "0.2", "0.3"), randomArcs(3, 200, false, "1.0"))

	const rows = "src,dst,w 1,2,2 2,3,3 1,3,7 3,4,0 4,5,0 5,3,0 6,2,2 7,8,1 5,9,50"
	s := specOf("paths", "source=1 source=6 weight=w max-distance=20")
	verifytest.RejectsTampering(t, s, "src,dst,w 1,2,2 2,3,3 1,3,7 6,3,9")
	verifytest.Rejects(t, s, rows,
		verifytest.Forge("listed twice", "distances", "^2,.*\n", "$0$0"),
		verifytest.Forge("every source", "distances", "^6,0,6,$", "6,4,1,2"),
		verifytest.Forge("without a parent", "distances", "^2,2,1,1", "2,0,2,"),
		verifytest.Forge("within reach", "distances", "^4,.*\n", ""),
		verifytest.Forge("shorter path", "distances", "^3,5,1,2", "3,7,1,1"),
		verifytest.Forge("smaller source", "distances", "^2,2,1,1", "2,2,6,6"),
		verifytest.Forge("from its parent", "distances", "^3,5,1,2", "3,5,1,1"),
		verifytest.Forge("from its parent", "distances", "^1,0,1,\n", "${0}7,3,1,8\n8,4,1,7\n"),
		verifytest.Forge("within --max-distance", "distances", "^1,0,1,\n", "${0}9,55,1,5\n"),
		verifytest.Forge("no cycle", "distances", "^3,5,1,2", "3,5,1,4"),
		verifytest.Forge("summary.reached", "summary", `"reached":6`, `"reached":7`))
}

func TestClosureVerifier(t *testing.T) {
	verifytest.AcceptsAt(t, specOf("closure", ""), 7, verifytest.Table("src,dst", 300, func(i int) string { return fmt.Sprintf("%d,%d", min(i, 1)-1, i) }))
	verifytest.AcceptsAt(t, specOf("closure", "semiring=shortest weight=w source=v3 source=v20"), 3, randomArcs(1, 80, false, "0", "0.1", "0.2", "0.3"))
	verifytest.AcceptsAt(t, specOf("closure", "semiring=widest weight=w"), 0, randomArcs(2, 80, false, "-1", "2", "3"))
	verifytest.AcceptsAt(t, specOf("closure", "semiring=reliable weight=w"), 0, randomArcs(3, 80, false, "0", "0.9", "0.7", "1"))
	total := specOf("closure", "semiring=total weight=w")
	total.Partitions = 2
	verifytest.AcceptsAt(t, total, 2, randomArcs(4, 80, true, "0.1", "3", "0"))

	const rows = "src,dst,w 1,2,2 2,3,3 1,3,7 3,4,1"
	verifytest.RejectsTampering(t, total, rows)
	verifytest.Rejects(t, total, rows,
		verifytest.Forge("each value is the sum", "closure", "^1,3,13", "1,3,7"),
		verifytest.Forge("a path joins each pair", "closure", "^1,2,2\n", "${0}1,9,0\n"))
	s := specOf("closure", "semiring=shortest weight=w source=1")
	verifytest.RejectsTampering(t, s, rows)
	verifytest.Rejects(t, s, rows+" 4,3,0 4,5,0 5,4,0 7,8,0 8,7,0",
		verifytest.Forge("listed once", "closure", "^1,2,2\n", "$0$0"),
		verifytest.Forge("different vertices", "closure", "^1,2,2\n", "${0}1,1,0\n"),
		verifytest.Forge("is listed", "closure", "^1,5,.*\n", ""),
		verifytest.Forge("no path is better", "closure", "^1,3,5", "1,3,7"),
		// On a cycle of weight 0, each of these values follows from the other.
		verifytest.Forge("a path with its value", "closure", "^1,([45]),6", "1,$1,5"),
		verifytest.Forge("a path with its value", "closure", "^1,2,2\n", "${0}1,7,1\n1,8,1\n"),
		verifytest.Forge("a path with its value", "closure", "^1,2,2\n", "${0}7,8,0\n"))
}

func TestWeightsOutOfRangeCanBeSkipped(t *testing.T) {
	s := specOf("paths", "source=1 weight=w")
	s.SkipInvalid, s.AllowNulls = true, true
	// The row with a null id links nothing, so its weight is no fault.
	summary := verifytest.Run(t, s, "src,dst,w 1,2,1 2,3,-1 2,4,2 4,,-1").Summary
	if summary["reached"] != int64(3) || summary["skipped_rows"] != int64(1) {
		t.Errorf("the summary is %v", summary)
	}
}
