package cli

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"os/signal"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"unicode"

	"github.com/spf13/cobra"

	"fairnet/internal/run/agent"
	"fairnet/internal/run/kubernetes"
	"fairnet/internal/run/lab"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/version"
)

// clusterFlags say where the pods of --net kubernetes go.
type clusterFlags struct {
	machines, image, namespace, context, cores string
}

func (f *clusterFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.machines, "machines", "", "with --net kubernetes, spread the switches over `N` pods")
	flags.StringVar(&f.image, "image", "", "with --net kubernetes, the pods' `IMAGE`, which holds this version of fairnet")
	flags.StringVar(&f.namespace, "namespace", "", "with --net kubernetes, the pods' namespace `NS` (default: kubectl's)")
	flags.StringVar(&f.context, "context", "", "with --net kubernetes, the kubectl `context` of the cluster (default: the current one)")
	flags.StringVar(&f.cores, "machine-cpu", "", "with --net kubernetes, the `cores` that each pod asks for (default: what its packets need)")
}

// mostMachines is far past the point at which one fairnet can read all their samples.
const mostMachines = 1000

var namespaceName = regexp.MustCompile(`^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?$`)

// apply checks the flags, passes each fault on with its flag, and puts the rest into a lab's options.
func (f *clusterFlags) apply(options *lab.Options, fault func(flag string, err error)) {
	if options.Net != lab.Kubernetes {
		for _, given := range [][2]string{{"machines", f.machines}, {"image", f.image}, {"namespace", f.namespace}, {"context", f.context}, {"machine-cpu", f.cores}} {
			if given[1] != "" {
				fault(given[0], errors.New("only a cluster has a use for it; add --net kubernetes"))
			}
		}
		return
	}
	options.Machines = f.count(fault)
	if f.image == "" {
		fault("image", fmt.Errorf("name an image of fairnet %s that the nodes can pull; docs/kubernetes.md says how to make one", version.String()))
	}
	options.Cluster = f.cluster(fault)
}

// count checks --machines.
func (f *clusterFlags) count(fault func(flag string, err error)) int {
	machines, err := strconv.Atoi(f.machines)
	if f.machines == "" {
		fault("machines", errors.New("say how many pods to use, such as --machines 3; `fairnet validate --machines N` shows the cut"))
	} else if err != nil || machines < 1 || machines > mostMachines {
		fault("machines", fmt.Errorf("%q must be a number from 1 to %d", f.machines, mostMachines))
	}
	return machines
}

// cluster checks those flags that are given, other than --machines.
func (f *clusterFlags) cluster(fault func(flag string, err error)) kubernetes.Cluster {
	cluster := kubernetes.Cluster{Kubectl: kubernetes.Kubectl{Namespace: f.namespace, Context: f.context}, Image: f.image}
	if strings.ContainsFunc(f.image, func(r rune) bool { return r <= ' ' || r >= unicode.MaxASCII }) {
		fault("image", fmt.Errorf("%q is not the name of an image, such as registry.example.org/fairnet:1.0", f.image))
	} else if strings.HasSuffix(f.image, ".tar") && !strings.Contains(f.image, ":") {
		fault("image", fmt.Errorf("%q is a file; load it into the nodes or push it to a registry, and give the image's name", f.image))
	}
	if f.namespace != "" && !namespaceName.MatchString(f.namespace) {
		fault("namespace", fmt.Errorf("%q must be up to 63 small letters, digits and inner dashes", f.namespace))
	}
	if f.cores != "" {
		const least, most = 0.001, 1024
		number, inThousandths := strings.CutSuffix(f.cores, "m")
		cores, err := strconv.ParseFloat(number, 64)
		if inThousandths {
			cores /= 1000
		}
		if valid := err == nil && cores >= least && cores <= most; !valid {
			fault("machine-cpu", fmt.Errorf("%q must be from %g to %d cores, such as 2 or 500m", f.cores, least, most))
		}
		cluster.Cores = cores
	}
	return cluster
}

// agentCommand is what runs in a pod.
func agentCommand(schemes registry.Registry) *cobra.Command {
	var idle bool
	var address string
	command := &cobra.Command{
		Use: kubernetes.AgentCommand, Short: "Run a part of a lab in a pod", Hidden: true, Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if idle {
				ctx, stop := signal.NotifyContext(command.Context(), syscall.SIGINT, syscall.SIGTERM)
				defer stop()
				<-ctx.Done()
				return nil
			}
			at, err := netip.ParseAddr(address)
			if err != nil || at.IsUnspecified() {
				return badInput(fmt.Errorf("--%s: %q must be the pod's own address; fairnet starts its agents itself, under --net kubernetes", kubernetes.AddressFlag, address))
			}
			return agent.Serve(command.Context(), standardStreams{}, at, agent.Introduce(schemes))
		},
	}
	command.Flags().BoolVar(&idle, kubernetes.IdleFlag, false, "only wait for a signal, as a pod's first process")
	command.Flags().StringVar(&address, kubernetes.AddressFlag, "", "serve on the standard streams, with sockets at this `IP`")
	return command
}

type standardStreams struct{}

func (standardStreams) Read(data []byte) (int, error)  { return os.Stdin.Read(data) }
func (standardStreams) Write(data []byte) (int, error) { return os.Stdout.Write(data) }
