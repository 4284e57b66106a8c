#include "tests/datasets/loading.h"
#include "tests/support/checks.h"

namespace varve::test {
namespace {

using Csv = Loading;
using Lines = std::vector<std::string>;

TEST_F(Csv, EveryDialectReadsAlike) {
  const Lines expected = {R"(auto:1 POINT (13.74 51.05) {"name":"Mühle","zip":"01067","m":1.5})",
                          R"(auto:2 POINT (-12 51.34) {"name":"a, \"b\"\nc","zip":"10115","m":7})",
                          R"(auto:3  {"name":"nowhere"})"};
  const std::string clean =
      "name,zip,m,lat,lon\nMühle,01067,1.5,51.05,13.74\n\"a, \"\"b\"\"\nc\",10115,7,51.34,-12\n"
      "nowhere,,,,\n";
  scratch.write("clean", clean);
  const std::string semicolons =
      "name;zip;m;Latitude;LONGITUDE\r\nMühle;01067;1,5;51,05;13,74\r\n"
      "\"a, \"\"b\"\"\nc\";10115;7;51,34;-12\r\nnowhere;;;;";
  const std::string tabs =
      "X\tY\tname\tzip\tm\r+13.74\t51.05\tMühle\t01067\t1.5\r"
      "-12\t51.34\t\"a, \"\"b\"\"\nc\"\t10115\t7\t\t\rNA\tNA\tnowhere\r";
  const std::string declared = R"(sep=:
name : zip : m : gps_lon : GPSLat
Mühle : 01067 : 1.5 : 13.74 : 51.05
 "a, ""b""
c" : 10115 : 7 : −12 : 51.34
nowhere : : : :)";
  const std::string quoted = R"x("name","zip","m","Lat (°)","Lng (°)"
"Mühle","01067","1,5","51,05","13,74"
"a, ""b""
c","10115","7","51,34","-12"
"nowhere","","","","")x";
  const std::string wkt = R"(name|the_geom|zip|m
Mühle|POINT(13.74 51.05)|01067|1.5
"a, ""b""
c"|SRID=4326;point (-12 51.34)|10115|7
nowhere|||)";
  for (const std::string& text :
       {clean, "\xef\xbb\xbf" + clean, "Stops, 2026\n\n,,\n" + clean + ",,,,\n\n",
        shell(scratch, "iconv -f UTF-8 -t UTF-16 clean").out,
        shell(scratch, "iconv -f UTF-8 -t CP1252 clean | gzip").out, semicolons, tabs, declared,
        quoted, wkt}) {
    start_again();
    load(text);
    EXPECT_EQ(summaries(), expected) << text;
  }
}

TEST_F(Csv, AColumnHasOneTypeHoweverLateTheEvidence) {
  std::string text =
      "x,y,zip,big,ok,height,code\n1,2,10115,123456789012345678901,TRUE,1.50,\"7\"\n";
  for (int i = 0; i < 30000; ++i) text += "1,2,10115,1,false,2,\"8\"\n";
  scratch.write("table", text + "1,2,01067,1e3,false,tall,\"9\"\n");
  const Outcome outcome =
      shell(scratch, "cat table | varve ingest piped - && varve get piped auto:1");
  EXPECT_TRUE(has(outcome.out, R"({"zip":"10115","big":123456789012345678901,"ok":true,)"
                               R"("height":"1.50","code":"7"})"));
  EXPECT_TRUE(has(outcome.err, "'height' is text throughout, because of 'tall' on line 30003"));
  EXPECT_FALSE(has(outcome.err, "zip"));
}

TEST_F(Csv, RepeatedAndEmptyNamesAreMadeDistinct) {
  load("a,,a,a_2,lon,lat\n1,2,3,4,5,6\n");
  EXPECT_EQ(summaries(), Lines{R"(auto:1 POINT (5 6) {"a":1,"field_2":2,"a_3":3,"a_2":4})"});
}

TEST_F(Csv, AnExportReadsBack) {
  const std::string text =
      "id,lat,lon,id,WKT,sum,WKT\n"
      "42,1,2,x,y,'=1+1,\"LINESTRING Z (0.30000000000000004 1 2, 3 4 5)\"\nn17,,,,,'tis,\n";
  load(text);
  EXPECT_EQ(summaries(), (Lines{R"(42 LINESTRING Z (0.30000000000000004 1 2, 3 4 5) )"
                                R"({"lat":1,"lon":2,"id_2":"x","WKT":"y","sum":"=1+1"})",
                                R"(n17  {"sum":"'tis"})"}));
  EXPECT_TRUE(database.get(42).value().id().is_json_number());
}

TEST_F(Csv, AnExportOfNothingButTextReadsBackAsText) {
  load(R"x(id,zip,open,WKT
"12","12345","true","POINT (1 2)")x");
  EXPECT_EQ(summaries(), Lines{R"(12 POINT (1 2) {"zip":"12345","open":"true"})"});
  EXPECT_FALSE(database.get(12).value().id().is_json_number());
}

TEST_F(Csv, OfTwoKindsOfCoordinatesThoseOfTheStoreAreTaken) {
  const std::string both = "x,y,BREITENGRAD,LÄNGENGRAD\n400,300,52,-2\n";
  load(both);
  EXPECT_EQ(summaries(), Lines{R"(auto:1 POINT (-2 52) {"x":400,"y":300})"});
  start_again({.planar = Box{0, 0, 1000, 1000}});
  load(both);
  EXPECT_EQ(summaries(), Lines{R"(auto:1 POINT (400 300) {"BREITENGRAD":52,"LÄNGENGRAD":-2})"});
  for (const std::string text :
       {"lon,lat,vel_x,vel_y\n7,43,1,2\n", "lon,lat,w_x,w_y\n7,4300,900,900\n",
        "lon,lat,utm_x,utm_y\n1,2,7,4300\n"}) {
    start_again({.planar = Box{0, 0, 1000, 1000}});
    load(text);
    EXPECT_TRUE(has(summaries().at(0), "POINT (7 43")) << text;
  }
}

TEST_F(Csv, OptionsNameWhatTheFileDoesNotShow) {
  scratch.write("odd", "id~e~n~\xc8\xec\xff\n1~3~4~\xdf\n");
  EXPECT_EQ(output_of(scratch,
                      "varve ingest s odd --x-column E --y-column n --separator '~' --encoding "
                      "windows-1251 --id-property Имя && varve get s Я"),
            R"({"type":"Feature","id":"Я","geometry":{"type":"Point","coordinates":[3,4]},)"
            R"("properties":{"id":1,"Имя":"Я"}})"
            "\n");
  load("[a],b\nPOINT(1 2),POINT(3 4)\n", {.format = "csv", .csv = {.wkt_column = "b"}});
  EXPECT_EQ(summaries(), Lines{R"x(auto:1 POINT (3 4) {"[a]":"POINT(1 2)"})x"});
  EXPECT_TRUE(is_refused(scratch, "varve ingest t odd --x-column e", 2, "--y-column"));
  EXPECT_TRUE(is_refused(scratch, "varve ingest t odd --separator ab", 2, "--separator"));
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "no column 'b' for `id_property`; choose from: a, x",
                    [&] { load("a,x,y\n", {.id_property = "b"}); }));
}

TEST_F(Csv, WhatIsAmbiguousOrMalformedIsRefusedWithItsLine) {
  const std::string head = "name,lat,lon\n\"two\nlines, é\",1,2\n";
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {head + "a,b,1,2\n", "input:4: the row has 4 cells and the header has 3"},
           {head + "Total\n", "input:4: the row has 1 cell"},
           {head + "a,1,\n", "input:4: 'lon' is empty"},
           {head + "a,51°3'N,2\n", "input:4: 'lat' is '51°3'N'"},
           {head + "a,nan,2\n", "input:4: 'lat' is 'nan'"},
           {head + "a,-122.4,37.7\n", "may be swapped"},
           {head + "a,6446275,1113194\n", "`crs`"},
           {head + "\xe9,1,2\n", "input:4: '\\xe9' is not UTF-8"},
           {"name,lat,lon\n\xe9,1,2\né,1,2\nü,1,2\n", "input:2: '\\xe9' is not UTF-8"},
           {head + "\"open,1,2\nb,1,2\n", "input:4: a quote is not closed"},
           {head + "\"open,1,2\n\"b\",1,2\n", "input:4: a quote is not closed: the next one"},
           {"wkt\nPOINT(1)\n", "input:2: WKT, character 8"},
           {"from_lat,from_lon,to_lat,to_lon\n", "'from_lon' and 'from_lat', or in 'to_lon'"},
           {"lat,lon,lat\n", "choose with `x_column`"},
           {"a,b\n1,2\n", "name the columns with `x_column`"}}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_input, words, [&] { load(text); })) << text;
  }
  start_again({.planar = Box{0, 0, 1, 1}});
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "'x' is '356,712'",
                    [&] { load("x\ty\n356,712\t172,300\n"); }));
}

TEST_F(Csv, ShortAndInvalidRowsAreCounted) {
  const IngestReport report =
      load("x,y,a,b\n1,2,\"Joe's\" Diner\n1,?,c,d\n3,4,5\" pipe,e\n", {.skip_invalid = true});
  EXPECT_EQ(summaries(), (Lines{R"(auto:1 POINT (1 2) {"a":"\"Joe's\" Diner"})",
                                R"(auto:2 POINT (3 4) {"a":"5\" pipe","b":"e"})"}));
  EXPECT_EQ(report.skipped.at("invalid"), 1);
  EXPECT_TRUE(has(report.warnings.at(0), "input:3: 'y' is '?'"));
  EXPECT_TRUE(has(report.warnings.at(1), "cells were missing"));
}

}  // namespace
}  // namespace varve::test
