# All that `fairnet --net kubernetes` needs, in one namespace:
#
#   kubectl --namespace NS apply -f role.yaml
#   kubectl --namespace NS create rolebinding fairnet --role fairnet --user NAME
#
# Whoever may create pods and run commands in them can read the namespace's secrets, so give fairnet a namespace of its own.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: fairnet
rules:
  # A Job owns each run's pods. fairnet keeps moving its deadline, and deletes it at the end.
  - apiGroups: [batch]
    resources: [jobs]
    verbs: [create, get, patch, delete]
  - apiGroups: [""]
    resources: [pods]
    verbs: [create, get, list]
  # The control stream. kubectl opens it with get over WebSockets, and otherwise with create.
  - apiGroups: [""]
    resources: [pods/exec]
    verbs: [create, get]
