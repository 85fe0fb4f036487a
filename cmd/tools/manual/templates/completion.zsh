#compdef mpidl-instrument

_arguments \
{{- range $flag := .}}{{range .Names}}
	'*{{.}}{{if $flag.Value}}={{end}}[{{zsh $flag.Usage}}]{{with $flag.Value}}:{{.}}:{{with choices $flag}}({{.}}){{else}}_default{{end}}{{end}}' \
{{- end}}{{end}}
	'*:C file:_files -g "*.c"'
