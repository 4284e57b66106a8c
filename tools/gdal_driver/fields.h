#pragma once

#include <ogr_feature.h>

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "datasets/gdal/module.h"
#include "datasets/output/table.h"
#include "datasets/text/json_members.h"
#include "varve/feature.h"

namespace varve::gdal_driver {

/// How the fields of a layer are to become an id and properties.
struct FieldRules {
  static constexpr const char* usual_id_field = "id";

  /// The field that holds the id; empty for none. A field other than `id` is also stored as a
  /// property.
  std::string id_field = usual_id_field;
  bool is_id_field_chosen = false;

  /// Whether the fields were inferred from the store's features, and not created by the caller.
  bool is_surveyed = false;
};

/// The fields of a layer. Converts between their values and a feature's id and properties.
///
/// A property that has no field, or that its field cannot hold exactly, goes into the last field,
/// `other_properties`, as JSON.
///
/// A property whose name is taken, ignoring case, or is `fid` or `geom`, gets a suffix such as
/// `__2`. A written layer that has the field `other_properties` is assumed to come from a store:
/// the members of that object become properties again, suffixes are removed, and null fields are
/// left out.
class Fields {
 public:
  struct Contents {
    std::optional<Id> id;
    std::string properties;
    std::vector<std::string> warnings;
  };

  /// `definition` must outlive this object, and fields must be added to it only through this
  /// object.
  Fields(OGRFeatureDefn& definition, FieldRules rules);

  const FieldRules& rules() const { return rules_; }

  void add(const OGRFieldDefn& field);

  /// Adds a field for the id, one for each of the `most` most common properties, and
  /// `other_properties`. The id field is text, unless `may_narrow_id` allows the type that the
  /// survey found.
  void add(const datasets::output::ColumnSurvey& survey, std::size_t most, bool may_narrow_id);

  /// The key whose first value a field has; nothing for the id, `other_properties` or no field.
  std::optional<std::string> key_of(int field) const;

  void fill(OGRFeature& row, const Feature& feature);

  /// One for each field.
  const std::vector<datasets::output::Column>& columns() const { return table_->columns(); }

  /// Whether every field is of a type that a survey chooses, so that `columns` says all about it.
  bool are_plain() const;

  /// Converts a row to an id and properties. If the row replaces the feature `edited`, a null is
  /// stored only in fields that `edited` had set. Other nulls are ignored, since SQL turns every
  /// unset field into null.
  Contents contents_of(const OGRFeature& row, const Feature* edited = nullptr);

 private:
  void find_roles();
  std::optional<Id> id_in(const datasets::gdal::Record& record) const;
  std::vector<datasets::JsonMember> take_rest(datasets::gdal::Record& record);

  OGRFeatureDefn& definition_;
  FieldRules rules_;
  std::optional<int> id_field_;
  std::optional<int> rest_field_;
  std::unique_ptr<datasets::output::Table> table_;  // Made anew whenever a field is added.
  datasets::JsonMembers members_;
};

}  // namespace varve::gdal_driver
