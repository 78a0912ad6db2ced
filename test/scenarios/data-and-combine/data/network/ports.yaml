reserved:
  "8080": the proxy
