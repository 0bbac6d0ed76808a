apiVersion: 1
providers:
  - name: fairnet
    type: file
    options:
      path: ${FAIRNET_DASHBOARDS}
