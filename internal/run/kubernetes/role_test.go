package kubernetes

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

func TestTheRoleGrantsWhatARunUsesAndNoMore(t *testing.T) {
	text, err := os.ReadFile("../../../deploy/kubernetes/role.yaml")
	var role struct {
		Kind  string
		Rules []struct {
			Groups           []string `yaml:"apiGroups"`
			Resources, Verbs []string
		}
	}
	if err == nil {
		err = yaml.Unmarshal(text, &role)
	}
	var granted []Right
	for _, rule := range role.Rules {
		granted = append(granted, Right{strings.Join(rule.Groups, ","), strings.Join(rule.Resources, ","), rule.Verbs})
	}
	if err != nil || role.Kind != "Role" || !reflect.DeepEqual(granted, Rights) {
		t.Errorf("the %s grants %v (%v)", role.Kind, granted, err)
	}
}
