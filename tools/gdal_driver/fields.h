#pragma once

#include <ogr_feature.h>

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "datasets/gdal/module.h"
#include "datasets/output/column_survey.h"
#include "datasets/text/json_members.h"
#include "varve/feature.h"

namespace varve::gdal_driver {

/// How the fields of a layer are to become an id and properties.
struct FieldRules {
  static constexpr const char* usual_id_field = "id";

  /// Empty for none. Any but the usual one is a property too.
  std::string id_field = usual_id_field;
  bool is_id_field_chosen = false;

  /// Whether the fields come from a survey of the store, and not from whoever writes to it.
  bool is_surveyed = false;
};

/// The fields of a layer, and the way between their values and a feature's id and properties.
///
/// A property that has no field, or that its field cannot hold exactly, is in the last one as JSON.
class Fields {
 public:
  struct Contents {
    std::optional<Id> id;
    std::string properties;
    std::vector<std::string> warnings;
  };

  /// The definition must outlive this, and get its fields from it alone.
  Fields(OGRFeatureDefn& definition, FieldRules rules);

  const FieldRules& rules() const { return rules_; }

  void add(const OGRFieldDefn& field);

  /// One for the id, one for each of the most common properties, and one for the rest. The id
  /// is text, unless it may be narrowed to what the survey has seen.
  void add(const datasets::output::ColumnSurvey& survey, std::size_t most, bool may_narrow_id);

  void fill(OGRFeature& row, const Feature& feature);

  /// If the row is to replace the feature `edited`, a null counts where that fills the field.
  /// Elsewhere it changes nothing, as SQL makes every unset field null.
  Contents contents_of(const OGRFeature& row, const Feature* edited = nullptr);

 private:
  void find_roles();
  std::optional<Id> id_in(const datasets::gdal::Record& record) const;
  std::vector<datasets::JsonMember> take_rest(datasets::gdal::Record& record);

  OGRFeatureDefn& definition_;
  FieldRules rules_;
  std::optional<int> id_field_;
  std::optional<int> rest_field_;
  std::vector<std::string> keys_;                       // By field.
  std::map<std::string, int, std::less<>> properties_;  // The fields that hold one, by its key.
  datasets::JsonMembers members_;
};

}  // namespace varve::gdal_driver
