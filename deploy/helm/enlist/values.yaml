# An install needs database.secretName and tls.secretName. The rest is optional.

database:
  # A Secret with a libpq URL. Its keys are also files in /etc/enlist/database, for sslrootcert.
  secretName: ""
  secretKey: url
  # A Secret of the same form for the migration Job, so that the replicas need not own the schema.
  migrationSecretName: ""
  # Use only the database with this id, which the migration Job logs. It confirms a move to another.
  id: ""

tls:
  # A Secret with tls.crt, tls.key and ca.crt.
  secretName: ""
  # A name in that certificate, for replicas to check each other by. If empty, the AMF Service's,
  # such as enlist.core.svc.
  serverName: ""
  # Whether AMFs need a client certificate. The admin port always needs one. Unset means true, but
  # stops an upgrade of replicas that need none, because that could lock their AMFs out.
  requireAmfCert: null
  certManager:
    # With a name, cert-manager fills tls.secretName and issues a certificate to the first writer
    # and one for the AMFs. The issuer must provide ca.crt, as a CA issuer does.
    issuerName: ""
    issuerKind: Issuer
    issuerGroup: cert-manager.io
    # Names for the server's certificate, beside those of the Services.
    extraDnsNames: []

# DNS or URI names in client certificates.
admin:
  writers: [enlist-admin]
  readers: []
  # They read everything, and write in these countries: [228=ch.example.net, 295=ch.example.net].
  countryWriters: []

# A policy file for a database that was never written: --set-file initialPolicies=FILE
initialPolicies: ""
# The ids of the doubts that it accepts, one a line: --set-file initialAccept=FILE
initialAccept: ""

image:
  repository: enlist
  # The chart's appVersion, if empty.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# With one, a rollout or a drain can lose calls.
replicas: 2
threads: 1
shutdownDelaySeconds: 5
logFormat: json

# docs/deployment.md has the measurements. There is no CPU limit, because throttling would delay
# registrations.
resources:
  requests:
    cpu: 100m
    memory: 128Mi
  limits:
    # What the program's bounds add up to: see Resources in docs/deployment.md.
    memory: 3Gi

# The Service for AMFs.
service:
  type: ClusterIP
  annotations: {}

# Each list holds NetworkPolicy peers, such as {podSelector: {matchLabels: {app: amf}}}.
networkPolicy:
  enabled: true
  # Empty: nobody. `kubectl port-forward` does not pass through the policy.
  adminFrom: []
  # Empty: anybody.
  amfFrom: []
  metricsFrom: []

# Both need the Prometheus Operator. The labels are those that your Prometheus selects. The alerts
# find this release's metrics by `namespace` and `service`, which the ServiceMonitor gives them.
serviceMonitor:
  enabled: false
  labels: {}
alerts:
  enabled: false
  labels: {}

# For the replicas' pods.
podAnnotations: {}
# For the Jobs' pods, such as {sidecar.istio.io/inject: "false"}: a sidecar can keep a Job from ending.
jobAnnotations: {}

# The rest applies to the pods of both.
podLabels: {}
# A key that is set to null is left to the cluster. On OpenShift, do that with the three ids.
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532
  seccompProfile:
    type: RuntimeDefault
nodeSelector: {}
tolerations: []
priorityClassName: ""
