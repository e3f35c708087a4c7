# Two instances of one pipeline. Set the image and the settings, create the secret from secret.yml,
# and then: kubectl apply -f docker/kubernetes/discern.yml
apiVersion: v1
kind: ConfigMap
metadata:
  name: discern
data:
  discern.properties: |
    name=flowers
    features=length,width
    state.memory-mb=512
    kafka.bootstrap.servers=kafka.example.org:9093
    kafka.security.protocol=SASL_SSL
    kafka.sasl.mechanism=SCRAM-SHA-512
---
apiVersion: v1
kind: Service
metadata:
  name: discern
  labels:
    app.kubernetes.io/name: discern
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: discern
  ports:
    - name: http
      port: 8080
      targetPort: http
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: discern
spec:
  serviceName: discern
  replicas: 2
  # Instances share the work through Kafka, so none has to wait for another to start.
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      app.kubernetes.io/name: discern
  template:
    metadata:
      labels:
        app.kubernetes.io/name: discern
    spec:
      automountServiceAccountToken: false
      # Service links would add DISCERN_* variables, which is the prefix of the settings.
      enableServiceLinks: false
      # Time to commit and leave the group after SIGTERM.
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: discern
          # Built from docker/Dockerfile and pushed to your own registry.
          image: registry.example.org/discern:0.3.0
          args: [run, --config, /etc/discern/discern.properties]
          env:
            # RocksDB's memory lies outside the heap, so leave it half.
            - name: JAVA_OPTS
              value: -XX:MaxRAMPercentage=50
            # Kafka Streams sets the permissions of this folder, so the user must own it. The root
            # of the volume belongs to root.
            - name: DISCERN_STATE_DIR
              value: /var/lib/discern/state
          envFrom:
            - secretRef:
                name: discern
          ports:
            - name: http
              containerPort: 8080
          # The port opens once the topics have been checked, which needs the brokers.
          startupProbe:
            httpGet:
              path: /health/live
              port: http
            periodSeconds: 5
            failureThreshold: 60
          # Restart on liveness only. An instance is not ready while Kafka is away or while it
          # restores its state, and a restart helps with neither.
          livenessProbe:
            httpGet:
              path: /health/live
              port: http
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet:
              path: /health/ready
              port: http
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests:
              cpu: "1"
              memory: 2Gi
            limits:
              memory: 2Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: state
              mountPath: /var/lib/discern
            - name: settings
              mountPath: /etc/discern
              readOnly: true
            # RocksDB and the compression codecs unpack their native libraries here.
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: settings
          configMap:
            name: discern
        - name: tmp
          emptyDir: {}
  # Kafka holds all state. The volume is a cache that saves restoring it after a restart.
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 10Gi
