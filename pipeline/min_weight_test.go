package pipeline

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/cgmjob/cgmjob/pipeline/job"
)

// Weak rows must leave what a file without them gives, once their ends are listed as vertices.
func TestWeakRowsLinkNothingInAnyJob(t *testing.T) {
	t.Parallel()
	all, strong := "src,dst,w\n", "src,dst,w\n"
	for v := range 306 {
		row := fmt.Sprintf("%d,%d,%d\n", v+1, v/3*3, 5+v%4)
		// These would close cycles, loop, and bring new vertices.
		all, strong = all+fmt.Sprintf("%d,%d,4\n", v, []int{v + 2, v, 900 + v%2}[v%3])+row, strong+row
	}
	for i, d := range job.Registered() {
		if !slices.ContainsFunc(d.Flags, func(f job.Flag) bool { return f.Name == "min-weight" }) {
			continue
		}
		s := newSandbox(t)
		spec := s.spec("sifted", 2*(i%2))
		spec.Job = d.Name
		planInput(s, &spec)
		spec.Input, spec.Weight, spec.MinWeight = []string{s.file("all.csv", all)}, "w", new(5.0)
		got := s.run(spec)
		if v, err := new(Host).Verify(t.Context(), spec.Output, VerifyOptions{Resources: Resources{Work: s.folder}}); err != nil || !v.OK {
			t.Errorf("%s: %+v, %v", d.Name, v, err)
		}
		spec.Input, spec.Vertices, spec.Output = []string{s.file("strong.csv", strong)}, s.file("v.csv", "vertex\n900\n901\n"), s.path("plain")
		want := s.run(spec)
		for name, table := range want.Tables {
			if got.Tables[name].Rows != table.Rows {
				t.Errorf("%s: %s has %d rows, want %d", d.Name, name, got.Tables[name].Rows, table.Rows)
			}
		}
		if !maps.Equal(got.Summary, want.Summary) {
			t.Errorf("%s: the summary is %v, want %v", d.Name, got.Summary, want.Summary)
		}
	}
}

// These two jobs make two self-loops of a weak row, and so give their algorithm twice the rows that it plans for.
func TestEveryRowMayBeWeakAndBringTwoVertices(t *testing.T) {
	t.Parallel()
	const n = 140_000
	rows := []byte("src,dst,w\n")
	for v := range n {
		rows = fmt.Appendf(rows, "%d,%d,1\n", 1000*v, 1000*v+1)
	}
	s := newSandbox(t)
	input := s.file("weak.csv", string(rows))
	for _, partitions := range []int{0, 3} {
		for name, flag := range map[string]string{"components": "min-weight", "cluster": "thresholds"} {
			spec := s.spec(fmt.Sprint(name, partitions), partitions, input)
			spec.Job, spec.Weight, spec.Flags = name, "w", map[string][]string{flag: {"2"}}
			if got := s.run(spec).Tables["sizes"].Rows; got != 2*n {
				t.Errorf("%s at %d partitions: %d clusters, want %d", name, partitions, got, 2*n)
			}
		}
	}
}

func TestMinWeight(t *testing.T) {
	s := newSandbox(t)
	spec := s.spec("bridges", 0, s.file("in.csv", "src,dst,ns\na,b,9007199254740992\nb,c,9007199254740993\nc,a,9007199254740994\n"))
	spec.Job, spec.Weight = "bridges", "ns"
	s.refuses(spec, "--weight only together with --min-weight")
	spec.Weight, spec.Flags = "", map[string][]string{"min-weight": {"9007199254740993"}}
	s.refuses(spec, "--min-weight only together with --weight")
	spec.Weight = "ns"
	s.run(spec)
	s.expect(spec, "bridges", "1 b c 1 2", "2 c a 2 1")

	spec = s.spec("tree", 0, s.file("staff.csv", "child,parent,since\n1,,\n2,1,2026-01-31\n3,2,2026-01-30\n"))
	spec.Job, spec.Rooted, spec.Strict, spec.Weight, spec.Flags = "tree", true, true, "since", map[string][]string{"min-weight": {"2026-01-31"}}
	s.run(spec)
	s.expect(spec, "tour", "1 0 1 2", "1 1 2 1")
	spec.Input, spec.Output = []string{s.file("gap.csv", "child,parent,since\n2,1,2026-01-31\n3,2,\n")}, s.path("gap")
	s.refuses(spec, "row 1", "null weight")
}
