# A gateway that has the workers do each file that appears in /data/in.
apiVersion: v1
kind: ConfigMap
metadata:
  name: sluice-gateway
data:
  sluice.yaml: |
    version: 1
    services:
      console: {listen: "0.0.0.0:8080", token: "${CONSOLE_TOKEN}"}
    routes:
      upper:
        from: /data/in/
        steps: ["split:lines", upper, join]
        workers: ["dns:sluice-workers:7443"]
        resume: true
        to: /data/out/
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: sluice-data
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 20Gi}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: sluice-home
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 20Gi}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sluice-gateway
spec:
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels: {app: sluice-gateway}
  template:
    metadata:
      labels: {app: sluice-gateway}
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
        - name: gateway
          image: sluice
          imagePullPolicy: IfNotPresent
          args: [run, /etc/sluice/sluice.yaml, --log-json]
          ports:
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
            - {name: home, mountPath: /var/lib/sluice, subPath: gateway}
            - {name: keys, mountPath: /var/lib/sluice/keys, readOnly: true}
            - {name: tmp, mountPath: /tmp}
            - {name: config, mountPath: /etc/sluice, readOnly: true}
            - {name: data, mountPath: /data}
      volumes:
        - {name: home, persistentVolumeClaim: {claimName: sluice-home}}
        - {name: keys, secret: {secretName: sluice-keys, defaultMode: 0440}}
        - {name: tmp, emptyDir: {}}
        - {name: config, configMap: {name: sluice-gateway}}
        - {name: data, persistentVolumeClaim: {claimName: sluice-data}}
