package partition

import (
	"encoding/json"
	"strings"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/partition/internal/objects"
)

// member is one of the steps of a round. The members' tasks, tables and counters are numbered in turn.
type member struct {
	Step  string          `json:"step"`
	Tasks int             `json:"tasks"`
	Args  json.RawMessage `json:"args"`
}

func (r Round) members() (members []member, _ error) {
	if !r.Joint {
		return []member{{r.Step, r.Tasks, r.Args}}, nil
	}
	err := json.Unmarshal(r.Args, &members)
	return members, fault.Mark(fault.Permanent, err)
}

// request is a step that a driver waits for.
type request struct {
	member
	from   *branch
	result *result
	done   bool
	err    error
}

func (m *Machine) run(step string, tasks int, in, out any) {
	m.requireLive(step, in)
	args, err := json.Marshal(in)
	if err != nil || tasks > MaxTasks {
		m.Fail(fault.Permanentf("step %s cannot run on %d tasks: %v", step, tasks, err))
	}
	r := &request{member: member{step, max(tasks, 1), args}, from: m.branch, result: newResult(out)}
	for !r.done {
		m.advance([]*request{r})
	}
	if r.err != nil {
		m.Fail(r.err)
	}
}

// stepJoint stands between the names of the steps that share a round.
const stepJoint = " + "

// maxJointArgs keeps a round of many steps well within a Temporal payload.
const maxJointArgs = 256 << 10

// oneRoundOf returns the first so many requests that fit a round.
func oneRoundOf(requests []*request) []*request {
	var tasks, tables, args int
	for i, r := range requests {
		tasks, tables, args = tasks+r.Tasks, tables+len(r.result.tables), args+len(r.Args)
		if i > 0 && (tasks > MaxTasks || tables > objects.MaxTables || args > maxJointArgs) {
			return requests[:i]
		}
	}
	return requests
}

func (m *Machine) runRound(requests []*request) {
	requests = oneRoundOf(requests)
	members := make([]member, len(requests))
	var makers []*branch
	for i, r := range requests {
		members[i] = r.member
		for range r.result.tables {
			makers = append(makers, r.from)
		}
	}
	tables, counters, err := m.commit(members, makers)
	for _, r := range requests {
		if r.done, r.err = true, err; err == nil {
			for slot, table := range r.result.tables {
				*table = tables[slot]
			}
			r.result.merge(counters)
			tables, counters = tables[len(r.result.tables):], counters[len(r.result.counters):]
		}
	}
}

// commit has the runner carry out a round. Makers has an entry for each of its tables.
func (m *Machine) commit(members []member, makers []*branch) (tables []*handle, counters []int64, err error) {
	round := Round{
		Number: m.past.Count + 1, Args: members[0].Args, Joint: len(members) > 1,
		Memory: m.config.Memory, SizedFor: m.config.SizedFor, After: m.past.After, Release: m.past.Pending, Loop: m.loopMarks(),
	}
	var names []string
	for _, member := range members {
		names, round.Tasks = append(names, member.Step), round.Tasks+member.Tasks
	}
	if round.Step = strings.Join(names, stepJoint); round.Joint {
		if round.Args, err = json.Marshal(members); err != nil {
			return nil, nil, err
		}
	}
	outcome, err := m.outcomeOf(round)
	if err != nil {
		return nil, nil, err
	}
	for slot := range makers {
		tables = append(tables, &handle{ID: tableID{round.Number, slot}, Commit: outcome.Commit, shape: outcome.Tables[slot]})
	}
	m.past.Rounds = append(m.past.Rounds, roundTables{Number: round.Number, Step: round.Step, Commit: outcome.Commit, Tables: len(makers), makers: makers})
	m.past.Count, m.past.After, m.past.Pending = round.Number, outcome.Commit, nil
	m.anchorLoops(outcome)
	if outcome.Reused {
		m.reused++
	}
	if outcome.Relay != nil {
		err = m.relay((*objects.Relay)(outcome.Relay), tables)
	}
	return tables, outcome.Counters, err
}

// outcomeOf asks the runner, unless it has recalled the round with an earlier one.
func (m *Machine) outcomeOf(round Round) (Outcome, error) {
	if len(m.ahead) > 0 {
		if fingerprint, err := round.fingerprint(); err == nil && fingerprint == m.ahead[0].Fingerprint {
			outcome := m.ahead[0].Outcome
			m.ahead = m.ahead[1:]
			return outcome, nil
		}
	}
	outcome, err := m.runner.Run(round)
	m.ahead = outcome.Ahead
	return outcome, err
}
