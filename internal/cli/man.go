package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

var roff = strings.NewReplacer(`\`, `\e`, "-", `\-`, "\n.", "\n\\&.", "\n'", "\n\\&'", "\n\n", "\n.PP\n")

// manPage writes aqtui(1). A command lists its own flags, and the groups that commands share come once, at the end.
func manPage(root *cobra.Command) string {
	var page strings.Builder
	shared, seen := map[string]string{}, map[string]bool{}
	fmt.Fprintf(&page, ".\\\" -*- coding: UTF-8 -*-\n.TH AQTUI 1 \"\" \"aqtui %s\"\n.SH NAME\naqtui \\- %s\n", Version(), roff.Replace(strings.ToLower(root.Short)))
	fmt.Fprintf(&page, ".SH SYNOPSIS\n.B aqtui\n[COMMAND] [FILE...] [flags]\n.SH DESCRIPTION\n%s\n.SH COMMANDS\n", roff.Replace(root.Long))
	for _, c := range root.Commands() {
		if c.Example == "" && c.Long == "" || c.HasSubCommands() {
			continue
		}
		fmt.Fprintf(&page, ".SS %s\n%s\n", c.Name(), roff.Replace(c.Long))
		c.Flags().VisitAll(func(f *pflag.Flag) {
			arg, help := pflag.UnquoteUsage(f)
			entry, group := fmt.Sprintf(".TP\n.B %s\n%s\n", roff.Replace(strings.TrimSpace("--"+f.Name+" "+arg)), roff.Replace(help)), append(f.Annotations[groupKey], "Output")[0]
			if group == groups[0] {
				page.WriteString(entry)
			} else if !seen[entry] {
				shared[group], seen[entry] = shared[group]+entry, true
			}
		})
	}
	for _, group := range groups[1:] {
		fmt.Fprintf(&page, ".SH %s FLAGS\n%s", strings.ToUpper(group), shared[group])
	}
	return page.String() + ".SH EXIT STATUS\n0 for success, 1 for a fault in the data, and 2 for a fault in the command.\n"
}
