#include "datasets/gdal/module/layer_choice.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <vector>

#include "datasets/gdal/module/guard.h"
#include "datasets/text/errors.h"

namespace varve::datasets::gdal {
namespace {

using LayerChoices = std::vector<LayerChoice>;

/// Lists all layers. A name that occurs in several members of a zip file becomes `member:name`.
LayerChoices layers_of(std::span<DataSet> sets) {
  LayerChoices all;
  std::map<std::string, int> uses;
  for (DataSet& set : sets) {
    for (OGRLayer* const layer : set.data->GetLayers()) {
      all.push_back({layer->GetName(), &set, layer});
      ++uses[layer->GetName()];
    }
  }
  if (all.empty()) throw_invalid_input("it has no layer of features");
  for (LayerChoice& choice : all) {
    if (uses[choice.name] > 1) choice.name = choice.set->member + ":" + choice.name;
  }
  return all;
}

std::string listed(const LayerChoices& choices) {
  std::string names;
  for (const LayerChoice& choice : choices)
    names += fmt::format("{}'{}'", names.empty() ? "" : ", ", choice.name);
  return names;
}

bool lacks_geometry(const LayerChoice& choice) {
  return choice.layer->GetLayerDefn()->GetGeomFieldCount() == 0;
}

bool is_empty(const LayerChoice& choice) {
  Guard guard;
  const OGRFeatureUniquePtr first(choice.layer->GetNextFeature());
  choice.layer->ResetReading();
  if (const std::string failure = guard.take_failure(); !first && !failure.empty())
    throw_invalid_input(failure);
  return first == nullptr;
}

LayerChoices feature_layers(std::span<DataSet> sets) {
  LayerChoices choices = layers_of(sets);
  if (!std::ranges::all_of(choices, lacks_geometry)) std::erase_if(choices, lacks_geometry);
  const LayerChoice first = choices.front();
  if (choices.size() > 1) std::erase_if(choices, is_empty);
  return choices.empty() ? LayerChoices{first} : choices;
}

}  // namespace

LayerChoice choose_layer(std::span<DataSet> sets, const std::string& name) {
  const LayerChoices choices = name.empty() ? feature_layers(sets) : layers_of(sets);
  if (name.empty() && choices.size() == 1) return choices.front();
  if (name.empty()) {
    throw_invalid_input(fmt::format(
        "it has several layers; choose one with `layer`: {}; or load all with `all_layers`",
        listed(choices)));
  }
  const auto found = std::ranges::find(choices, name, &LayerChoice::name);
  if (found != choices.end()) return *found;
  throw_invalid_input(
      fmt::format("it has no layer '{}'; `layer` may be {}", name, listed(choices)));
}

std::vector<std::string> names_of_feature_layers(std::span<DataSet> sets) {
  std::vector<std::string> names;
  for (const LayerChoice& choice : feature_layers(sets)) names.push_back(choice.name);
  return names;
}

}  // namespace varve::datasets::gdal
