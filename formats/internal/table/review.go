package table

import (
	"fmt"
	"slices"
)

// typeOf returns a field's type, as declared or sampled.
func (ch *chooser) typeOf(i int) Type {
	if i >= len(ch.Fields) {
		return ""
	}
	return ch.Fields[i].Type
}

// content looks behind a declared type, since floats and strings may hold integers. It may cost a read.
func (ch *chooser) content(i int) Type {
	declared := ch.typeOf(i)
	if declared != Float && declared != String || ch.Peek == nil || i >= ch.Width {
		return declared
	}
	if _, ok := ch.peeked[i]; !ok {
		ch.peeked[i] = ch.Peek(i, declared)
	}
	return ch.peeked[i]
}

func (ch *chooser) canBeID(i int) bool {
	t := ch.typeOf(i)
	if t == Float {
		t = ch.content(i)
	}
	return t != Fraction && t != Other && t != Bool
}

// alike reports whether two columns could hold the same ids.
func (ch *chooser) alike(i, j int) bool {
	same := func(a, b Type) bool { return a == b || a == "" || b == "" }
	return ch.canBeID(j) && (same(ch.typeOf(i), ch.typeOf(j)) || same(ch.content(i), ch.content(j)))
}

// untaken lists the named columns that the job does not read.
func (ch *chooser) untaken() (places []int) {
	for i, name := range ch.names {
		if !ch.taken(i) && !isRowIndex(name) && !isFrameIndex(name) {
			places = append(places, i)
		}
	}
	return places
}

func (ch *chooser) quoted(i int) string {
	if i >= len(ch.allNames) {
		return fmt.Sprintf("column %d", i+1)
	}
	return Quote(ch.allNames[i])
}

func (ch *chooser) warn(c *Column, format string, args ...any) {
	advised := []*Column{c}
	if c.Role == ID {
		advised = ch.ids
	}
	c.Warn("%s; %s", fmt.Sprintf(format, args...), ch.advice(advised...))
}

func (ch *chooser) warnOfRival(taken, rival ends) {
	ch.warn(ch.ids[0], "the ids are read from %s and %s, but %s and %s might be meant",
		ch.quoted(taken[0]), ch.quoted(taken[1]), ch.quoted(rival[0]), ch.quoted(rival[1]))
}

// review refuses a choice of two ids that is surely wrong, and warns of one that might be.
func (ch *chooser) review() error {
	if n := len(ch.columns); ch.Shape == Side && ch.names == nil && n > 1 && ch.Width > n && ch.columns[n-1].Choice == "" {
		ch.warn(&ch.columns[n-1], "the first %d columns are read for their position alone", len(ch.columns))
	}
	if c := ch.guessedNumber; c != nil && ch.Shape != Side && !ch.Literal && (len(ch.untaken()) > 0 || ch.names == nil && ch.Width > len(ch.columns)) {
		ch.warn(c, "the values are read from %s for its position alone", ch.quoted(c.Index))
	}
	if ch.Literal || len(ch.ids) != 2 || ch.names == nil {
		return nil
	}
	a, b := ch.ids[0], ch.ids[1]
	if ch.Shape == Forest && hasPart(a.Name, parentParts) != hasPart(b.Name, parentParts) {
		a.Warn("the columns %s and %s say who is whose parent, but without --rooted each tree is rooted at its smallest vertex; "+
			"pass --rooted to keep the file's parents", Quote(a.Name), Quote(b.Name))
	}
	if types := []Type{ch.typeOf(a.Index), ch.typeOf(b.Index)}; ch.guessed && slices.Contains(types, Int) && slices.Contains(types, Fraction) && !ch.Verbatim {
		ch.warn(a, "the ids are read from %s and %s, though only one of them holds whole numbers", Quote(a.Name), Quote(b.Name))
		return nil
	}
	if !ch.guessed || len(ch.untaken()) == 0 || sameName(a.Name, b.Name) || ch.Shape == Side && goTogether(a.Name, b.Name) {
		return nil
	}
	if (ch.Shape == Forest || ch.Shape == Rooted) && ch.typeOf(a.Index) != ch.typeOf(b.Index) {
		if types := []Type{ch.content(a.Index), ch.content(b.Index)}; slices.Contains(types, Int) && slices.Contains(types, String) {
			return fmt.Errorf("one of the columns %s and %s holds numbers and the other words, so they do not link records to records; %s",
				Quote(a.Name), Quote(b.Name), ch.advice(a, b))
		}
	}
	ch.warn(a, "the ids are read from %s and %s for their position alone", Quote(a.Name), Quote(b.Name))
	return nil
}
