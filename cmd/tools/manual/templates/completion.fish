{{range . -}}
complete -c mpidl-instrument{{range .Names}} {{if eq (len .) 2}}-s{{else}}-l{{end}} {{trim . "-"}}{{end}}
{{- if choices .}} -x -a '{{choices .}}'{{else if .Value}} -r{{end}} -d '{{fish .Usage}}'
{{end -}}
