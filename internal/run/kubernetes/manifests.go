package kubernetes

import (
	"encoding/json"
	"fmt"
	"math"

	"fairnet/internal/run/machine"
)

// AgentCommand is the command of fairnet that serves a lab. With IdleFlag it only waits, as a pod's first
// process; with AddressFlag it serves on its standard streams.
const (
	AgentCommand = "agent"
	IdleFlag     = "idle"
	AddressFlag  = "address"
)

const (
	entrypoint    = "/fairnet"
	containerName = "fairnet"
	// user is the image's, and is named so that the kubelet can tell that it is not root.
	user = 65532
	// runLabel has the name of the run's Job.
	runLabel = "app.kubernetes.io/instance"
)

// object is a piece of a manifest. The real types would bring in all of client-go.
type object = map[string]any

func marshal(manifest object) []byte {
	data, _ := json.Marshal(manifest) // It holds only maps, lists, strings and whole numbers.
	return data
}

func labels(run string) object {
	return object{"app.kubernetes.io/name": "fairnet", runLabel: run}
}

// jobManifest is the owner of a run's pods. It starts none itself: it is there for its deadline, after
// which the cluster deletes it, and so all that it owns.
func jobManifest(run, image string) []byte {
	return marshal(object{
		"apiVersion": "batch/v1", "kind": "Job",
		"metadata": object{"name": run, "labels": labels(run)},
		"spec": object{
			"parallelism": 0, "completions": 1, "activeDeadlineSeconds": int(lease.Seconds()), "ttlSecondsAfterFinished": 0,
			"template": object{"spec": podSpec(run, image, machine.Need{})},
		},
	})
}

func podName(run string, index int) string { return fmt.Sprintf("%s-%d", run, index+1) }

// podsManifest has a pod for each need. Nothing replaces one that ends.
func podsManifest(owner *job, image string, needs []machine.Need) []byte {
	var pods []object
	for i, need := range needs {
		pods = append(pods, object{
			"apiVersion": "v1", "kind": "Pod",
			"metadata": object{
				"name": podName(owner.name, i), "labels": labels(owner.name),
				"ownerReferences": []object{{"apiVersion": "batch/v1", "kind": "Job", "name": owner.name, "uid": owner.uid}},
			},
			"spec": podSpec(owner.name, image, need),
		})
	}
	return marshal(object{"apiVersion": "v1", "kind": "List", "items": pods})
}

func millicores(need machine.Need) string {
	return fmt.Sprintf("%dm", int64(math.Round(need.Cores*1000)))
}
func mebibytes(need machine.Need) string { return fmt.Sprintf("%dMi", need.Memory>>20) }

// podSpec meets the restricted Pod Security profile.
func podSpec(run, image string, need machine.Need) object {
	const byNode = "kubernetes.io/hostname"
	siblings := object{"matchLabels": object{runLabel: run}}
	return object{
		"restartPolicy": "Never",
		// A pod has nothing to save. With no grace it also leaves the cluster when its node is out of reach.
		"terminationGracePeriodSeconds": 0,
		"automountServiceAccountToken":  false, "enableServiceLinks": false,
		"nodeSelector":    object{"kubernetes.io/os": "linux"},
		"securityContext": object{"runAsNonRoot": true, "runAsUser": user, "runAsGroup": user, "seccompProfile": object{"type": "RuntimeDefault"}},
		// The first keeps pods apart while there are free nodes, and the second evens them out after that.
		"affinity": object{"podAntiAffinity": object{"preferredDuringSchedulingIgnoredDuringExecution": []object{
			{"weight": 100, "podAffinityTerm": object{"topologyKey": byNode, "labelSelector": siblings}},
		}}},
		"topologySpreadConstraints": []object{{"maxSkew": 1, "topologyKey": byNode, "whenUnsatisfiable": "ScheduleAnyway", "labelSelector": siblings}},
		"volumes":                   []object{{"name": "captures", "emptyDir": object{}}},
		"containers": []object{{
			"name": containerName, "image": image, "command": []string{entrypoint, AgentCommand, "--" + IdleFlag},
			// There is no limit on CPU: the kernel enforces one by stopping the pod for many milliseconds.
			"resources":                object{"requests": object{"cpu": millicores(need), "memory": mebibytes(need)}},
			"securityContext":          object{"allowPrivilegeEscalation": false, "readOnlyRootFilesystem": true, "capabilities": object{"drop": []string{"ALL"}}},
			"volumeMounts":             []object{{"name": "captures", "mountPath": "/tmp"}},
			"terminationMessagePolicy": "FallbackToLogsOnError",
		}},
	}
}
