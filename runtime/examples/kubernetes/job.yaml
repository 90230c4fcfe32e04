# One job on the workers, with the volumes of gateway.yaml. A pod that takes another's place carries on from its journal.
apiVersion: batch/v1
kind: Job
metadata:
  name: sluice-job
spec:
  backoffLimit: 5
  # Wrong usage, and an end with rejects, would only come again.
  podFailurePolicy:
    rules:
      - action: FailJob
        onExitCodes: {operator: In, values: [2, 3]}
  template:
    spec:
      restartPolicy: Never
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
        - name: pipe
          image: sluice
          imagePullPolicy: IfNotPresent
          args: [pipe, /data/big.txt, "split:lines", upper, join, /data/upper.txt, --resume, --workers, "dns:sluice-workers:7443"]
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {cpu: "2", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: home, mountPath: /var/lib/sluice, subPath: job}
            - {name: keys, mountPath: /var/lib/sluice/keys, readOnly: true}
            - {name: tmp, mountPath: /tmp}
            - {name: data, mountPath: /data}
      volumes:
        - {name: home, persistentVolumeClaim: {claimName: sluice-home}}
        - {name: keys, secret: {secretName: sluice-keys, defaultMode: 0440}}
        - {name: tmp, emptyDir: {}}
        - {name: data, persistentVolumeClaim: {claimName: sluice-data}}
