package workbook

import (
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/linefill/linefill/events/text"
)

// mark is a way to write numbers, by its decimal mark.
type mark int

const (
	point mark = iota
	comma
)

var (
	marks = [2]string{point: ".", comma: ","}

	// numberForms allow the other mark, a space or an apostrophe between thousands.
	numberForms = [2]*regexp.Regexp{
		point: regexp.MustCompile(`^[+-]?((\d+|[1-9]\d{0,2}((,\d{3})+|([ '’]\d{3})+))(\.\d*)?|\.\d+)([eE][+-]?\d+)?$`),
		comma: regexp.MustCompile(`^[+-]?((\d+|[1-9]\d{0,2}((\.\d{3})+|([ '’]\d{3})+))(,\d+)?|,\d+)([eE][+-]?\d+)?$`),
	}
	toGoNumber = [2]*strings.Replacer{
		point: strings.NewReplacer(",", "", " ", "", "'", "", "’", ""),
		comma: strings.NewReplacer(".", "", " ", "", "'", "", "’", "", ",", "."),
	}
	threeDecimals = regexp.MustCompile(`[.,]\d{3}$`)
)

// readings gives a number's value in Go's notation under each mark, or "" where it has none.
func readings(value string) (under [2]string) {
	value = strings.ReplaceAll(norm.NFKC.String(value), "−", "-")
	for m, form := range numberForms {
		if form.MatchString(value) {
			under[m] = toGoNumber[m].Replace(value)
		}
	}
	return under
}

// numberHabits is what the numbers of one table that have only one reading say of the rest.
type numberHabits struct {
	// decimal, grouped and padded say that a mark was seen as the decimal mark,
	// with thousands separators, and with three decimals of which the last is 0.
	decimal, grouped, padded [2]bool
}

func (h *numberHabits) learn(value string) {
	under := readings(value)
	for m := range under {
		if under[m] != "" && under[1-m] == "" {
			h.decimal[m] = true
			h.grouped[m] = h.grouped[m] || strings.Contains(value, marks[1-m])
			h.padded[m] = h.padded[m] || threeDecimals.MatchString(value) && strings.HasSuffix(under[m], "0") && strings.Contains(value, marks[m])
		}
	}
}

// settle picks the reading of a number such as 1.500, where the table leaves no doubt.
func (h *numberHabits) settle(value string) (mark, bool) {
	if h.decimal[point] == h.decimal[comma] {
		return 0, false
	}
	m := point
	if h.decimal[comma] {
		m = comma
	}
	if !strings.Contains(value, marks[m]) {
		return m, h.grouped[m]
	}
	// A spreadsheet drops a final 0 from decimals, so 1.500 beside 108.5 was typed, perhaps as thousands.
	return m, h.padded[m] || !strings.HasSuffix(value, "0")
}

// number returns a typed number in Go's notation.
func (r *cellReader) number(value string) (string, error) {
	under := readings(value)
	if r.DecimalMark != "" {
		m := point
		if r.DecimalMark == marks[comma] {
			m = comma
		}
		if under[m] == "" {
			return "", fmt.Errorf("%s is not a number with the decimal mark %q", text.Quote(value), r.DecimalMark)
		}
		return under[m], nil
	}
	switch {
	case under[point] == "" && under[comma] == "":
		return "", fmt.Errorf("%s is not a number", text.Quote(value))
	case under[comma] == "" || under[comma] == under[point]:
		return under[point], nil
	case under[point] == "":
		return under[comma], nil
	}
	if m, settled := r.numbers.settle(value); settled {
		return under[m], nil
	}
	return "", fmt.Errorf("%s is ambiguous: its mark may set off thousands or decimals; write %s or %s0, or %s",
		text.Quote(value), strings.NewReplacer(".", "", ",", "").Replace(value), value, r.advice.decimalMark)
}
