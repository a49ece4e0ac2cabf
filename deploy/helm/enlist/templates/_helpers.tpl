{{/* 54 characters leave room for "-headless" in a Service's 63. */}}
{{- define "enlist.name" -}}
{{- $name := ternary .Release.Name (print .Release.Name "-enlist") (contains "enlist" .Release.Name) -}}
{{- $name | replace "." "-" | trunc 54 | trimSuffix "-" -}}
{{- end -}}

{{/* A Service's name must start with a letter, and a release's need not. */}}
{{- define "enlist.service" -}}
{{- $name := include "enlist.name" . -}}
{{- if regexMatch "^[0-9]" $name -}}
{{- $name = print "enlist-" .Release.Name | replace "." "-" | trunc 54 | trimSuffix "-" -}}
{{- end -}}
{{- $name -}}
{{- end -}}

{{/* Empty under `helm template`: only a cluster reports kinds. */}}
{{- define "enlist.appliedByHelm" -}}
{{- if .Capabilities.APIVersions.Has "batch/v1/Job" }}true{{ end -}}
{{- end -}}

{{/* A count from `kubectl scale` stays until the value `replicas` changes. */}}
{{- define "enlist.replicas" -}}
{{- $count := toString .Values.replicas -}}
{{- with lookup "apps/v1" "Deployment" .Release.Namespace (include "enlist.name" .) -}}
{{- $scaled := contains `"subresource":"scale"` (toJson .metadata.managedFields) -}}
{{- $lastValue := dig "metadata" "annotations" "enlist/replicas" "2" . -}}
{{- if and $scaled (eq $lastValue $count) }}{{ $count = .spec.replicas }}{{ end -}}
{{- end -}}
{{- $count -}}
{{- end -}}

{{- define "enlist.release" -}}
app.kubernetes.io/name: enlist
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{/* Selects the replicas, and not the Jobs' pods. */}}
{{- define "enlist.selector" -}}
{{ include "enlist.release" . }}
app.kubernetes.io/component: server
{{- end -}}

{{/* It takes `root`, and the pod's `component`. */}}
{{- define "enlist.podLabels" -}}
{{- $added := .root.Values.podLabels | default dict -}}
{{- $own := set (include "enlist.release" .root | fromYaml) "app.kubernetes.io/component" .component -}}
{{- range keys $own | sortAlpha -}}
{{- if hasKey $added . }}{{ fail (print "\n\nRemove " . " from podLabels: the chart selects its pods by it.") }}{{ end -}}
{{- end -}}
{{- merge $own $added | toJson -}}
{{- end -}}

{{- define "enlist.labels" -}}
{{ include "enlist.release" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service | quote }}
{{- end -}}

{{/* Names both missing Secrets at once, whichever template comes first. */}}
{{- define "enlist.requireSecrets" -}}
{{- $kubectl := print "\n  kubectl -n " .Release.Namespace " create secret generic " -}}
{{- $name := include "enlist.name" . -}}
{{- $missing := "" -}}
{{- if not .Values.database.secretName -}}
{{- $missing = print "\n\ndatabase.secretName is not set. Create a Secret with the database's URL:"
      $kubectl $name "-database --from-literal=" .Values.database.secretKey
      "=postgresql://USER:PASSWORD@HOST/DATABASE"
      "\nand add --set database.secretName=" $name "-database" -}}
{{- end -}}
{{- if not .Values.tls.secretName -}}
{{- $missing = print $missing "\n\ntls.secretName is not set. Create a Secret with a certificate for "
      (include "enlist.service" .) "." .Release.Namespace ".svc, its key, and the CA of the clients:"
      "\n  deploy/make-certificates.sh certs " (include "enlist.dnsNames" .)
      $kubectl $name "-tls --from-file=certs/tls.crt --from-file=certs/tls.key --from-file=certs/ca.crt"
      "\nand add --set tls.secretName=" $name "-tls"
      "\nWith tls.certManager.issuerName, set only the name: cert-manager creates the Secret." -}}
{{- end -}}
{{- if $missing }}{{ fail $missing }}{{ end -}}
{{- end -}}

{{/* An upgrade that reuses values has them though no file does, so say how to drop them there. */}}
{{- define "enlist.refuseRemovedValues" -}}
{{- $found := list -}}
{{- range list "strict" "strictLevel" "handsetMemory" -}}
{{- if not (kindIs "invalid" (index $.Values .)) }}{{ $found = append $found . }}{{ end -}}
{{- end -}}
{{- with $found -}}
{{- fail (print "\n\nRemove these values: " (join ", " .) "."
      "\nEnlist now always refuses a doubt that is not accepted, and never assumes that handsets forget."
      "\nIf helm upgrade reuses your earlier values, add --set " (join "=null," .) "=null") -}}
{{- end -}}
{{- end -}}

{{/* `helm upgrade --reuse-values` takes the defaults from the installed chart, which may lack these. */}}
{{- define "enlist.refuseEarlierDefaults" -}}
{{- if not (or (hasKey .Values "podSecurityContext") (hasKey .Values "jobAnnotations")) -}}
{{- fail "\n\nThe values lack this chart's defaults. In place of --reuse-values, use --reset-then-reuse-values." -}}
{{- end -}}
{{- end -}}

{{/* "true" or "false". An unset value is true, unless that could lock out AMFs that work today. */}}
{{- define "enlist.requireAmfCert" -}}
{{- if kindIs "bool" .Values.tls.requireAmfCert -}}
{{- .Values.tls.requireAmfCert -}}
{{- else -}}
{{- $running := lookup "apps/v1" "Deployment" .Release.Namespace (include "enlist.name" .) -}}
{{- $doubt := "" -}}
{{- if and $running (not (contains "--tls_require_amf_cert=true" (toJson $running.spec))) -}}
{{- $doubt = "the running replicas need none" -}}
{{- else if and .Release.IsUpgrade (not (include "enlist.appliedByHelm" .)) -}}
{{- $doubt = "helm template cannot see whether the running replicas need one" -}}
{{- end -}}
{{- with $doubt -}}
{{- fail (print "\n\ntls.requireAmfCert is not set. By default AMFs need a client certificate, and " . "."
      "\nIf every AMF has one, add --set tls.requireAmfCert=true"
      "\nIf not, add --set tls.requireAmfCert=false, give each AMF a certificate, and upgrade again with true."
      "\ndeploy/make-certificates.sh writes one as amf.crt, and cert-manager into the Secret "
      (include "enlist.name" $) "-amf.") -}}
{{- end -}}
true
{{- end -}}
{{- end -}}

{{/* No short names: the admin Service's would make the server's certificate a writer's. */}}
{{- define "enlist.dnsNames" -}}
{{- $name := include "enlist.service" . -}}
{{- $domain := print "." .Release.Namespace ".svc" -}}
{{ $name }}{{ $domain }} {{ $name }}-admin{{ $domain }} {{ $name }}-headless{{ $domain }}
{{- end -}}

{{/* What the replicas' pods and the Jobs' have in common: the restricted Pod Security profile. */}}
{{- define "enlist.pod" -}}
automountServiceAccountToken: false
# They would be variables named ENLIST_*, as the program's own settings are.
enableServiceLinks: false
securityContext: {{ toJson .Values.podSecurityContext }}
{{- with .Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ quote . }}
  {{- end }}
{{- end }}
{{- range $key := list "nodeSelector" "tolerations" "priorityClassName" }}
{{- with get $.Values $key }}
{{ $key }}: {{ toJson . }}
{{- end }}
{{- end }}
{{- end -}}

{{- define "enlist.container" -}}
image: {{ print .Values.image.repository ":" (.Values.image.tag | default .Chart.AppVersion) | quote }}
imagePullPolicy: {{ .Values.image.pullPolicy }}
terminationMessagePolicy: FallbackToLogsOnError
resources: {{ toJson .Values.resources }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop: [ALL]
{{- end -}}
