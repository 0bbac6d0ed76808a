package topology

import (
	"encoding/json"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"fairnet/internal/spec"
)

const schemaFile = "../deploy/scenario.schema.json"

// keysByObject names each mapping as the schema does.
var keysByObject = map[string][]string{
	"": keyNames(scenarioKeys), "defaults": keyNames(defaultsKeys), "switch": keyNames(switchKeys),
	"port": keyNames(portKeys), "linkDefaults": keyNames(linkDefaultKeys), "link": keyNames(linkKeys), "loss": keyNames(lossKeys),
	"flowDefaults": keyNames(flowDefaultKeys), "flow": keyNames(flowKeys), "traffic": keyNames(trafficKeys), "sizes": keyNames(sizesKeys),
	"workload": keyNames(workloadKeys), "sizeLaw": keyNames(sizeLawKeys),
	"linkEvent": keyNames(linkEventKeys), "portEvent": keyNames(portEventKeys), "flowEvent": keyNames(flowEventKeys), "switchEvent": keyNames(switchEventKeys),
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestSchemaHasTheParsersKeys(t *testing.T) {
	type object struct {
		Properties map[string]json.RawMessage
		Defs       map[string]*object `json:"$defs"`
	}
	var root object
	if err := json.Unmarshal([]byte(readFile(t, schemaFile)), &root); err != nil {
		t.Fatal(err)
	}
	root.Defs[""] = &root
	objects := maps.Clone(keysByObject)
	objects["trace"], objects["discipline"] = keyNames(traceKeys), append(spec.DisciplineParameters(), "name")
	objects["sizeFile"] = keyNames(sizeFileKeys)
	for name, keys := range objects {
		if root.Defs[name] == nil {
			t.Fatalf("the schema lacks %s", name)
		}
		equal(t, "the schema of "+name, slices.Sorted(maps.Keys(root.Defs[name].Properties)), slices.Sorted(slices.Values(keys)))
	}
}

func TestDocsHaveEveryKey(t *testing.T) {
	example, manual := readFile(t, reference), readFile(t, "../docs/scenario.md")
	for _, keys := range keysByObject {
		for _, key := range keys {
			if key == formerSizesKey {
				continue
			}
			if !strings.Contains(example, key+":") || !strings.Contains(manual, key+"`") && !strings.Contains(manual, key+":") {
				t.Errorf("the reference scenario or the manual lacks %s", key)
			}
		}
	}
}

func TestSchemaAgreesWithTheParser(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile(schemaFile)
	if err != nil {
		t.Fatal(err)
	}
	files := []string{readFile(t, reference)}
	for _, name := range exampleNames() {
		text, _ := ExampleText(name)
		files = append(files, string(text))
	}
	for key, values := range map[string]string{
		"capacity":    "8Mbps|8 Mbit/s|8mbit|8Mb/s|1MB/s|8e6bit/s|64kbps|1.5Gbit/s|8|8mbps|8MB|fast|none|-1Mbps",
		"delay":       "0|5ms|5 ms|1m30s|2min|250us|1e-3s|5|5parsecs",
		"loss":        "0|1%|0.5 %|{chance: 2%, run: 5}|0.01|{run: 5}|{chance: 2%, run: 0}",
		"utilization": "1|0.5|50%|0|95",
		"queue":       "100ms|64kB|1MiB|50packets|50 packets|50|64kb",
		"trace":       "none|{file: reference.csv, rate: 2, rate_unit: kbit/s, missing: hold}|{rate: 2}|{file: reference.csv, format: xml}",
		"discipline":  "fifo|fq_codel|red|{name: codel, target: 1ms}|{target: 1ms}|{name: fq, quantum: 300B, flows: 16}|{name: fq, flows: 1.5}|{name: pie, alpha: 0}|{name: pie, max_burst: 0, mark_below: 50%}",
		"faults_on":   "all|data|control|feedback|answers|[data]",
		"parameters":  "none|{}|{update_interval: 100ms, protocol: false}|{near: [1]}|100ms|[a]",
		"down":        "true|no|maybe",
		"x-note":      "[anything]",
		"colour":      "red",
	} {
		for value := range strings.SplitSeq(values, "|") {
			files = append(files, "defaults: {link: {capacity: 1Mbps}}\nlinks: [{between: [1, b], "+key+": "+value+"}]")
		}
	}
	for _, text := range files {
		var document any
		if err := yaml.Unmarshal([]byte(text), &document); err != nil {
			t.Fatal(err)
		}
		_, parseErr := Parse(reference, []byte(text), Overrides{})
		if schemaErr := schema.Validate(document); (schemaErr == nil) != (parseErr == nil) {
			t.Errorf("%s\nthe parser says %v\nthe schema says %v", text, parseErr, schemaErr)
		}
	}
}
