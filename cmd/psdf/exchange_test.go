package main

import (
	"encoding/binary"
	"os/exec"
	"strings"
	"testing"
	"unicode/utf16"
)

const accentedXML = `<?xml version="1.0" encoding="UTF-8"?>
<sdf3 type="sdf"><applicationGraph name="Größe"><sdf>
  <actor
    name="Été"/>
</sdf></applicationGraph></sdf3>
`

func asUTF16(order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + strings.Replace(accentedXML, "UTF-8", "UTF-16", 1))) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestXMLEncodings(t *testing.T) {
	for name, text := range map[string]string{
		"UTF-8":      accentedXML,
		"BOM":        "\ufeff" + accentedXML,
		"CRLF":       strings.ReplaceAll(accentedXML, "\n", "\r\n"),
		"CR":         strings.ReplaceAll(accentedXML, "\n", "\r"),
		"ISO-8859-1": strings.NewReplacer("UTF-8", "ISO-8859-1", "ö", "\xf6", "ß", "\xdf", "É", "\xc9", "é", "\xe9").Replace(accentedXML),
		"UTF-16LE":   asUTF16(binary.LittleEndian),
		"UTF-16BE":   asUTF16(binary.BigEndian),
	} {
		t.Run(name, func(t *testing.T) {
			cmd := exec.CommandContext(t.Context(), "psdf", "import", "-")
			cmd.Stdin = strings.NewReader(text)
			out, err := cmd.CombinedOutput()
			for _, want := range []string{":4:11: warning: Été has no execution time", "graph Größe {\n    actor Été { time 0 }\n}\n"} {
				if err != nil || !strings.Contains(string(out), want) {
					t.Errorf("got %v and\n%s\nwant %q", err, out, want)
				}
			}
		})
	}
}
