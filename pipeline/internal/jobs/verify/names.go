package verify

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs/naming"
)

// claim is the member with the best right to name a class, and the size of the earlier cluster that it named.
type claim struct{ Name, Member, Size int64 }

var (
	withEarlier = DefineJoin("earlier-names", vertexOf, func(e *naming.Earlier) int64 { return e.Name })
	asClaims    = partition.DefineEach("verify.claims", func(j *Joined[Member, naming.Earlier]) claim {
		return claim{j.Row.Component, j.Row.Vertex, j.Entry.Size}
	})
	bestClaims = DefineGrouping("best-claims", func(c *claim) int64 { return c.Name }, func(into, later *claim) {
		if later.Size > into.Size || later.Size == into.Size && later.Member < into.Member {
			*into = *later
		}
	})
	claimRules = DefineRules("kept-names", Named("the name"), func(c *claim) int64 { return c.Name },
		That("each name is the member that named the largest earlier cluster, or else the smallest", func(c *claim) bool { return c.Member == c.Name }))

	withClass  = DefineJoin("classes-of-members", func(m *Member) int64 { return m.Component }, func(c *Class) int64 { return c.Name })
	bySmallest = partition.DefineEach("verify.by-smallest", func(j *Joined[Member, Class]) Member {
		return Member{Vertex: j.Row.Vertex, Component: j.Entry.Smallest}
	})
	classSizes = DefineCensus("class-sizes", func(t Tally, c *Class) { t.Add(c.Name, c.Size) })
)

// RequireKeptNames requires each class of the members to have the name that --keep-names gives it, where all the
// earlier clusters are of one layer. It returns the members under the names of their smallest, and the classes.
func (c *Checker) RequireKeptNames(members partition.Table[Member], earlier partition.Table[naming.Earlier]) (partition.Table[Member], partition.Table[Class]) {
	scope := c.M.Scope()
	claimRules.Require(c, bestClaims.Of(c, asClaims.Of(withEarlier.Of(c, members, earlier))))
	classes := ClassesByName.Of(c, AsClasses.Of(members))
	members = Settle(c, bySmallest.Of(withClass.Of(c, members, classes)))
	scope.Keep(members, classes)
	return members, classes
}

// RequireNamed is Require for a job that takes --keep-names. The shape's Sizes are under the names that were kept.
func (l Labelling) RequireNamed(c *Checker, members partition.Table[Member], edges partition.Table[graph.Edge]) Shape {
	if !c.Has(inputs.KeepNames) {
		return l.Require(c, members, edges)
	}
	defer c.M.Scope().Keep()
	members, classes := c.RequireKeptNames(members, inputs.AsEarlier.Of(c.Records(c.From(inputs.KeepNames))))
	l.renamed = true
	found := l.Require(c, members, edges)
	found.Sizes = classSizes.Of(c, classes)
	return found
}

// RequireNamedComponents is Labelling.RequireNamed for plain components.
func (c *Checker) RequireNamedComponents(members partition.Table[Member], edges partition.Table[graph.Edge]) Shape {
	return componentLabels.RequireNamed(c, members, edges)
}
