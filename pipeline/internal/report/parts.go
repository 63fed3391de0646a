package report

import "github.com/cgmjob/cgmjob/formats"

// Request is how to read a result's parts, less the columns. Nothing is left to detection.
func Request(r *Report) (request formats.Request) {
	if r.OutputFormat == "csv" || r.OutputFormat == "spreadsheet" {
		request = formats.Request{Format: "csv", Header: "yes", Separator: ",", Encoding: "utf-8", Decimal: "point", IDType: formats.String}
		request.Detail.EmptyStrings = true
	}
	request.Detail.Literal = true
	return request
}

// Type is the type of a table's column, or empty if there is no such column.
func Type(r *Report, table, column string) formats.Type {
	for _, stated := range r.Tables[table].Columns {
		if stated.Name == column {
			return formats.Type(stated.Type)
		}
	}
	return ""
}
