# Workers behind a headless Service, which callers name as dns:sluice-workers:7443.
apiVersion: v1
kind: ConfigMap
metadata:
  name: sluice-workers
data:
  sluice.yaml: |
    version: 1
    services:
      pipestream:
        listen: "0.0.0.0:7443"
        worker: true
        steps: {upper: "each:tr a-z A-Z"}
      console: {listen: "0.0.0.0:8080", token: "${CONSOLE_TOKEN}"}
---
apiVersion: v1
kind: Service
metadata:
  name: sluice-workers
spec:
  clusterIP: None
  selector: {app: sluice-workers}
  ports:
    - {name: pipestream, port: 7443, protocol: UDP}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sluice-workers
spec:
  replicas: 3
  selector:
    matchLabels: {app: sluice-workers}
  template:
    metadata:
      labels: {app: sluice-workers}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # The first process of a container would leave the ended children of commands unreaped.
      shareProcessNamespace: true
      # Sluice drains for 30 s, and ends itself after 75 s.
      terminationGracePeriodSeconds: 80
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: sluice
          imagePullPolicy: IfNotPresent
          args: [run, /etc/sluice/sluice.yaml, --log-json]
          ports:
            - {name: pipestream, containerPort: 7443, protocol: UDP}
            - {name: console, containerPort: 8080}
          env:
            - name: CONSOLE_TOKEN
              valueFrom: {secretKeyRef: {name: sluice-console, key: token}}
          startupProbe:
            httpGet: {path: /health, port: console, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /health, port: console, scheme: HTTPS}
            timeoutSeconds: 10
            periodSeconds: 20
          readinessProbe:
            httpGet: {path: /ready, port: console, scheme: HTTPS}
            timeoutSeconds: 5
            periodSeconds: 5
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {cpu: "2", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: home, mountPath: /var/lib/sluice}
            - {name: keys, mountPath: /var/lib/sluice/keys, readOnly: true}
            - {name: tmp, mountPath: /tmp}
            - {name: config, mountPath: /etc/sluice, readOnly: true}
      volumes:
        - {name: home, emptyDir: {}}
        - {name: keys, secret: {secretName: sluice-keys, defaultMode: 0440}}
        - {name: tmp, emptyDir: {}}
        - {name: config, configMap: {name: sluice-workers}}
