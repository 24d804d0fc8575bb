apiVersion: apps/v1
kind: Deployment
metadata:
  name: sennit
spec:
  # The autoscaler sets the number of replicas.
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  selector:
    matchLabels:
      app.kubernetes.io/name: sennit
  template:
    metadata:
      labels:
        app.kubernetes.io/name: sennit
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      automountServiceAccountToken: false
      # Longer than shutdown.delay plus shutdown.timeout.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: gateway
          image: sennit
          args:
            - gateway
            - --supergraph=/etc/sennit/supergraph/supergraph.graphql
            - --config=/etc/sennit/config/gateway.yaml
          envFrom:
            - secretRef:
                name: sennit-secrets
                optional: true
          ports:
            - name: http
              containerPort: 4000
            - name: admin
              containerPort: 9090
          startupProbe:
            httpGet: { path: /health, port: http }
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /ready, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            httpGet: { path: /health, port: http }
            periodSeconds: 10
            timeoutSeconds: 5
          resources:
            # One process uses one core.
            requests: { cpu: "1", memory: 512Mi }
            # The limits in gateway.yaml are made for this.
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - { name: config, mountPath: /etc/sennit/config, readOnly: true }
            # A whole folder, because a file mounted with subPath is never updated.
            - { name: supergraph, mountPath: /etc/sennit/supergraph, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: config
          configMap: { name: sennit-config }
        - name: supergraph
          configMap: { name: sennit-supergraph }
        - name: tmp
          emptyDir: {}
