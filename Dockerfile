# The image for `policycheck serve`, which can run every other command too. See docs/admission.md.

FROM golang:1.26-bookworm AS go

# The webhook runs kubectl to follow the objects that constraints look up.
FROM registry.k8s.io/kubectl:v1.36.3 AS kubectl

FROM node:22-bookworm AS build
COPY --from=go /usr/local/go /usr/local/go
ENV PATH=/usr/local/go/bin:$PATH
WORKDIR /source
COPY . .
RUN npm ci --no-audit --no-fund \
  && npm pack --ignore-scripts --pack-destination /tmp \
  && npm install --global --prefix /opt/policycheck --ignore-scripts --no-audit --no-fund /tmp/policycheck-*.tgz

FROM node:22-bookworm-slim
COPY --from=kubectl /bin/kubectl /usr/local/bin/kubectl
COPY --from=build /opt/policycheck /opt/policycheck
ENV PATH=/opt/policycheck/bin:$PATH
USER 1000:1000
EXPOSE 8443
# Kubernetes probes /healthz itself, and the other commands serve nothing.
HEALTHCHECK NONE
ENTRYPOINT ["policycheck"]
CMD ["--help"]
