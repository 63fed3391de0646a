package partition

import (
	"encoding/json"
	"reflect"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/raw"
)

// View makes tables that are computed, a part at a time, by whichever task reads them.
// Each read computes the part again, in the reader's memory.
type View[Args, T any] struct{ name string }

var views = map[string]func(t *Task, args json.RawMessage, part int, emit func([]byte)){}

// DefineView names a view, as Define names a step. The function hands a part's rows to emit,
// in batches that it may reuse and that the reader may change.
func DefineView[Args, T any](name string, compute func(t *Task, args Args, part int, emit func([]T))) View[Args, T] {
	defineView(name, reflect.TypeFor[Args](), reflect.TypeFor[T](), func(t *Task, args any, part int, emit func([]byte)) {
		compute(t, *args.(*Args), part, func(rows []T) { emit(raw.Bytes(rows)) })
	})
	return View[Args, T]{name}
}

//go:noinline
func defineView(name string, args, row reflect.Type, compute func(t *Task, args any, part int, emit func([]byte))) {
	requireExported(name, args)
	if _, taken := views[name]; taken || !raw.Plain(row) {
		panic("partition: view " + name + " is defined twice, or its rows have no fixed width")
	}
	views[name] = func(t *Task, encoded json.RawMessage, part int, emit func([]byte)) {
		compute(t, t.decode(encoded, args), part, emit)
	}
}

// Of returns the view's table for args. It has at most the given number of rows.
func (v View[Args, T]) Of(args Args, parts int, rows int64) Table[T] {
	return Table[T]{viewHandle(v.name, &args, shape{Parts: parts, Rows: rows, Width: raw.Size[T]()})}
}

func viewHandle(name string, args any, s shape) handle {
	encoded, err := json.Marshal(args)
	if err != nil {
		panic(abort{fault.Permanentf("view %s: %w", name, err)})
	}
	s.Largest = ceilDiv(s.Rows, int64(max(s.Parts, 1)))
	return handle{View: name, Args: encoded, Needs: storedIn(args), shape: s}
}

// Mapping is a view that turns each row of a table into any number of others, part for part.
type Mapping[A, B any] struct{ view View[Table[A], B] }

// DefineMap names a mapping. The function appends to out what it makes of a batch of rows.
func DefineMap[A, B any](name string, apply func(out []B, rows []A) []B) Mapping[A, B] {
	return Mapping[A, B]{DefineView(name, func(t *Task, from Table[A], part int, emit func([]B)) {
		var out []B
		for rows := range from.ScanPart(t, part) {
			out = apply(out[:0], rows)
			emit(out)
		}
	})}
}

// DefineEach names a mapping that makes one row of each.
func DefineEach[A, B any](name string, convert func(row *A) B) Mapping[A, B] {
	return DefineMap(name, func(out []B, rows []A) []B {
		for i := range rows {
			out = append(out, convert(&rows[i]))
		}
		return out
	})
}

// Of maps a table, with at most one row for each of its rows.
func (m Mapping[A, B]) Of(from Table[A]) Table[B] { return m.Expanding(from, 1) }

// Expanding maps a table, with at most factor rows for each of its rows.
func (m Mapping[A, B]) Expanding(from Table[A], factor int64) Table[B] {
	return m.view.Of(from, from.Parts(), factor*from.Rows())
}
