package network_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/linefill/linefill/state/network"
)

func TestHostileFilesAreRefused(t *testing.T) {
	aliases := "x-0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for level := 1; level < 12; level++ {
		aliases += fmt.Sprintf("x-%d: &a%[1]d [%s]\n", level, strings.Repeat(fmt.Sprintf("*a%d, ", level-1), 9))
	}
	for name, c := range map[string]struct{ file, want string }{
		"nested aliases": {aliases, "with its aliases expanded"},
		"a long alias":   {"a: &a " + strings.Repeat("x", 1<<20) + "\nb: [" + strings.Repeat("*a, ", 100) + "]", "with its aliases expanded"},
		"an alias loop":  {"a: &a [*a]", "nested deeper"},
		"deep JSON":      {`{"a":` + strings.Repeat("[", 100_000), "nested deeper"},
		"deep YAML":      {"a: " + strings.Repeat("[", 100) + strings.Repeat("]", 100), "nested deeper"},
		"wide YAML":      {"a: [" + strings.Repeat("0,", 1_100_000) + "]", "limit of 1000000 YAML entries"},
		"a long list":    {`{"pipes": [` + strings.Repeat("0,", 250_000) + "0]}", "limit of 250000"},
		"many products":  {strings.Replace(small, "products: [", "products: ["+strings.Repeat("{id: a}, ", 2000), 1), "limit of 2000"},
		"a long name":    {strings.Replace(small, "small", strings.Repeat("n", 1<<20), 1), "limit of 200 characters"},
		"many problems":  {small + "ships: [" + strings.Repeat("{}, ", 1000) + "]", " more"},
	} {
		_, err := network.Parse("s", []byte(c.file))
		if err == nil || !strings.Contains(err.Error(), c.want) || len(err.Error()) > 20_000 {
			t.Errorf("%s: got %.300v, want %s", name, err, c.want)
		}
	}
}
