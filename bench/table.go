package main

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// table is a section of Markdown, aligned so that it also reads well in a terminal.
type table struct {
	title, note string
	header      []string
	rows        [][]string
}

func newTable(title string, header ...string) *table { return &table{title: title, header: header} }

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

// print is deferred by the suites, so that a failure does not lose the rows before it.
func (t *table) print() { fmt.Print(t.markdown()) }

func (t *table) markdown() string {
	if len(t.rows) == 0 {
		return ""
	}
	rule, widths := make([]string, len(t.header)), make([]int, len(t.header))
	lines := append([][]string{t.header, rule}, t.rows...)
	for c := range widths {
		rule[c] = "---"
		for _, line := range lines {
			widths[c] = max(widths[c], utf8.RuneCountInString(line[c]))
		}
	}
	var text strings.Builder
	fmt.Fprintf(&text, "\n## %s\n\n", t.title)
	for _, line := range lines {
		for c, cell := range line {
			fmt.Fprintf(&text, "| %-*s ", widths[c], cell)
		}
		text.WriteString("|\n")
	}
	if t.note != "" {
		fmt.Fprintf(&text, "\n%s\n", t.note)
	}
	return text.String()
}

func secondsText(seconds float64) string {
	if seconds < 1 {
		return fmt.Sprintf("%.3f s", seconds)
	}
	return fmt.Sprintf("%.2f s", seconds)
}

func mebibytesText(bytes float64) string { return fmt.Sprintf("%.0f MiB", bytes/(1<<20)) }

func flagsText(flags []string) string { return "`" + strings.Join(flags, " ") + "`" }
