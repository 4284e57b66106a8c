#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/datasets/loading.h"
#include "tests/support/browser.h"
#include "tests/support/checks.h"
#include "varve/export.h"

// The map in a browser. map_contents_test.cpp tests what goes into the page.

namespace varve::test {
namespace {

constexpr Screen desktop{1280, 800};
constexpr Screen phone{375, 667, true};
constexpr Screen phone_on_its_side{844, 340, true};

/// What a user can see. `at` gives the pixel of a position, in the window.
constexpr std::string_view eyes = R"(
  const corner = () => canvas.getBoundingClientRect();
  window.at = (x, y) => [corner().left + view.left(x), corner().top + view.top(y)];
  window.middleOf = query => {
    const {left, top, width, height} = document.querySelector(query).getBoundingClientRect();
    return [left + width / 2, top + height / 2];
  };
  window.texts = query => [...document.querySelectorAll(query)]
      .filter(node => node.checkVisibility({visibilityProperty: true}))
      .map(node => node.textContent).join('|');
  window.isUncovered = (x, y) => document.elementFromPoint(...at(x, y)) === canvas;
  const pixelAt = (x, y) => canvas.getContext('2d').getImageData(view.left(x), view.top(y), 1, 1).data;
  window.inked = (x, y) => pixelAt(x, y)[3] > 0;
  window.hasColour = (x, y, name) => {
    const pen = new OffscreenCanvas(1, 1).getContext('2d');
    pen.fillStyle = colour(name);
    pen.fillRect(0, 0, 1, 1);
    return String(pen.getImageData(0, 0, 1, 1).data) === String(pixelAt(x, y));
  };
)";

class MapPage : public Loading {
 protected:
  void SetUp() override {
    if (!has_browser()) GTEST_SKIP() << "no chromium";
    browser = std::make_unique<Browser>();
  }

  void show(const Screen& screen) const {
    browser->open(read_file(page), screen);
    browser->run(eyes);
  }

  void open(const Query& query = {}, const Screen& screen = desktop,
            const ExportOptions& options = {}) const {
    export_features(database, query, page, options);
    show(screen);
  }

  std::string value(std::string_view expression) const {
    EXPECT_TRUE(browser->comes_true("picture.view === view"));  // A slow drawing is put off.
    return browser->value(expression);
  }
  std::string texts(std::string_view selector) const {
    return value(fmt::format("texts('{}')", selector));
  }
  Pixel at(double x, double y) const { return browser->pixel(fmt::format("at({}, {})", x, y)); }
  Pixel middle_of(std::string_view selector) const {
    return browser->pixel(fmt::format("middleOf('{}')", selector));
  }

  /// Returns the headings of the details.
  std::string click(double x, double y) const {
    browser->click(at(x, y));
    return texts("h2");
  }

  void type(std::string_view keys) const {
    for (const char key : keys) browser->press({&key, 1});
  }

  /// Names the points "Place 0" and so on, row by row from the south-west.
  void put_grid(int columns, int rows, double step) {
    WriteBatch batch;
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) {
        const int id = row * columns + column;
        batch.put(id, Point{column * step, row * step},
                  fmt::format(R"({{"name":"Place {}"}})", id));
      }
    }
    database.write(batch);
  }

  void put(const Id& id, std::string_view wkt, std::string_view properties) {
    database.put(id, Geometry::from_wkt(wkt), properties);
  }

  std::string page = scratch.path("map.html");
  std::unique_ptr<Browser> browser;
};

TEST_F(MapPage, ShowsWhatIsClickedAsText) {
  ingest(database, source_path("tests/cases/hostile-text.geojson"));
  put("<b>ring</b>", "POLYGON((-4 -4,9 -4,9 9,-4 9,-4 -4),(3 3,7 3,7 7,3 7,3 3))", "null");
  put("road", "LINESTRING(10 0,12 8)", R"({"__proto__":"<!--<script>","name":"<b>Way</b>"})");
  database.put("nowhere", Geometry());
  open({.filter = "name IS NULL OR name <> '</script><b>'"});
  EXPECT_EQ(value("document.title"), "4 features · varve");
  EXPECT_EQ(texts("header > :not(noscript)"),
            "4 features, 1 with no geometry|Features where name IS NULL OR name <> '</script><b>'");
  EXPECT_EQ(value("[inked(1.3, 1.3), inked(4.3, 4.3)]"), "true,false");
  const std::string name = "</script><img src=x onerror=alert(1)>";
  EXPECT_EQ(texts("#list span"), "<b>Way</b>|" + name + "|<b>ring</b>|nowhere");
  EXPECT_TRUE(has(value("picture.labels.map(label => label.text)"), "<b>Way</b>"));

  EXPECT_EQ(click(0, 0), name + "|<b>ring</b>");
  EXPECT_EQ(texts("td"), name + "|=1+1|a \"quoted\",\nline|12345678901234567890");
  EXPECT_EQ(click(4.3, 4.3), "");
  EXPECT_EQ(click(11, 4), "<b>Way</b>");
  EXPECT_EQ(texts("section :is(p, th, td)"),
            "road, LineString|__proto__|<!--<script>|name|<b>Way</b>");
  type("p");
  EXPECT_EQ(texts("h2, section p"), "nowhere|No geometry");
  type("nn");
  EXPECT_EQ(texts("h2"), name);
  browser->press("Escape");
  EXPECT_EQ(texts("h2"), "");
  EXPECT_EQ(value("document.querySelectorAll('img, b, [src], [href]').length"), "0");
}

TEST_F(MapPage, PansAndZoomsByEveryMeans) {
  start_again({.planar = Box{0, 0, 1, 1}});
  database.put(1, Point{5e5, 4e6});
  database.put(2, Point{5e5 + 300, 4e6 + 400});
  const auto start = [&] {
    type("0");
    browser->run("window.before = view");
    return at(5e5 + 150, 4e6 + 200);
  };
  // Leaflet rounds the view to pixels, so moves are told in tens of them.
  const auto change = [&] {
    return value(
        "[view.left(500150) - before.left(500150), view.top(4000200) - before.top(4000200)]"
        ".map(move => Math.round(move / 10) * 10) + ' ' + (view.scale / before.scale).toFixed(1)");
  };

  open({.near = Point{5e5, 4e6}});
  Pixel from = start();
  browser->drag(from, {from.x + 80, from.y + 40});
  // Leaflet 1.7 takes hold only after the first of the four steps.
  EXPECT_THAT(change(), testing::AnyOf("80,40 1.0", "60,30 1.0"));
  EXPECT_EQ(texts("h2"), "");
  start();
  browser->press("ArrowLeft");
  browser->press("ArrowDown");
  EXPECT_EQ(change(), "100,-100 1.0");
  browser->turn_wheel(start(), -240);
  EXPECT_TRUE(browser->comes_true("view.scale > 1.3 * before.scale"));
  EXPECT_TRUE(change().starts_with("0,0 "));
  start();
  browser->click(middle_of("#zoom-in"));
  type("+");
  EXPECT_TRUE(change().ends_with(" 4.0"));
  browser->click(middle_of("#zoom-out"));
  type("-");
  EXPECT_EQ(change(), "0,0 1.0");
  type("+");
  browser->click(middle_of("#fit"));
  EXPECT_EQ(click(5e5 + 300, 4e6 + 400), "2");
  EXPECT_EQ(texts("section p"), "Point, 500 away");

  show(phone);
  from = start();
  browser->slide({from}, {{from.x - 80, from.y + 80}});
  EXPECT_THAT(change(), testing::AnyOf("-80,80 1.0", "-60,60 1.0"));
  from = start();
  browser->slide({{from.x - 40, from.y}, {from.x + 40, from.y}},
                 {{from.x - 120, from.y}, {from.x + 120, from.y}});
  EXPECT_EQ(change(), "0,0 3.0");
  EXPECT_EQ(value("visualViewport.scale"), "1");
}

TEST_F(MapPage, ATapOpensThePanelOnceWhereverItFalls) {
  put_grid(3, 3, 0.001);
  open({}, phone);
  for (int id = 0; id < 9; ++id) {
    const auto [row, column] = std::div(id, 3);
    browser->tap(at(column * 0.001, row * 0.001));
    EXPECT_EQ(texts("h2"), fmt::format("Place {}", id));
    EXPECT_EQ(value(fmt::format("isUncovered({} / 1000, {} / 1000)", column, row)), "true");
    // No feature can lie where the button appears.
    EXPECT_GT(middle_of("#close").y - 18,
              std::stod(value("canvas.getBoundingClientRect().bottom")));
    browser->tap(middle_of("#close"));
    EXPECT_EQ(texts("h2"), "");
  }
}

TEST_F(MapPage, ThePanelCoversNoFeatureAndSwallowsNoDoubleClick) {
  put_grid(5, 3, 0.001);
  open();
  for (const double x : {0.0, 0.004}) {
    type("0");
    browser->run("window.before = view");
    browser->click(at(x, 0.002), 2);
    EXPECT_EQ(value(fmt::format("[Math.round(view.scale / before.scale), isUncovered({0}, 0.002), "
                                "hasColour({0}, 0.002, 'chosen'), texts('h2')]",
                                x)),
              x == 0 ? "2,true,true,Place 10" : "2,true,true,Place 14");
  }
}

TEST_F(MapPage, NothingHidesAResultOnAnyScreen) {
  // Wide and tall, so that each side of the map is reached.
  for (const auto& [columns, rows] : {std::pair(40, 8), std::pair(8, 40)}) {
    start_again();
    put_grid(columns, rows, 0.001);
    export_features(database, {.filter = fmt::format("name <> '{:x<400}'", "")}, page);
    for (const Screen& screen : {phone_on_its_side, phone, desktop}) {
      show(screen);
      EXPECT_EQ(value("[parts.every(({box}) => isUncovered(box.west, box.north)), "
                      "canvas.clientHeight > 230, document.body.scrollWidth <= innerWidth]"),
                "true,true,true")
          << screen.width;
    }
  }
  show(phone_on_its_side);
  browser->tap(at(0, 0.039));
  EXPECT_TRUE(texts("h2").starts_with("Place 312"));
  browser->set_screen(phone);
  EXPECT_TRUE(browser->comes_true("view.width === 375"));
  EXPECT_EQ(value("hasColour(0, 0.039, 'chosen')"), "true");
}

TEST_F(MapPage, LabelsDoNotOverlapAndTheListIsSearched) {
  put_grid(30, 20, 0.001);
  database.put("cafe", Point{0.045, 0.01}, R"({"name":"Café Perché","cuisine":"thai"})");
  open();
  EXPECT_EQ(browser->run(R"(
    const boxes = picture.labels.map(label => label.rectangle);
    const meet = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
    const dots = parts.map(({box}) => [view.left(box.west), view.top(box.north)])
        .map(([x, y]) => [x - 4, y - 4, x + 4, y + 4]);
    return [boxes.length > 10, boxes.some(a => [...boxes, ...dots].some(b => a !== b && meet(a, b)))])"),
            "true,false");
  browser->click(
      browser->pixel("(([left, top, right]) => [canvas.getBoundingClientRect().left + (left + "
                     "right) / 2, top + 7])"
                     "(picture.labels.find(label => label.text === 'Café Perché').rectangle)"));
  EXPECT_EQ(texts("h2"), "Café Perché");

  type("/");
  EXPECT_EQ(value("byId('list').children.length"), "200");
  browser->run("byId('more').scrollIntoView()");
  browser->click(middle_of("#more"));
  EXPECT_EQ(value("byId('list').children.length"), "400");
  type("/THAI perche");  // Its P is no shortcut here.
  EXPECT_EQ(texts("#found, #list button > *"), "1 of 601 features|Café Perché|thai");
  browser->press("Enter");
  EXPECT_EQ(value("[texts('h2'), Math.abs(view.left(0.045) - view.width / 2) < 30]"),
            "Café Perché,true");
  type("/place 599");
  browser->click(middle_of("#list button"));
  EXPECT_EQ(texts("h2"), "Place 599");
  browser->press("Escape");
  EXPECT_EQ(value("document.activeElement.firstChild.textContent"), "Place 599");
}

TEST_F(MapPage, DrawsTheStoreBehindTheResults) {
  put("n1", "POINT(0 0)", R"({"amenity":"cafe"})");
  put("w1", "LINESTRING(-1 0.001,1 0.001)", R"({"highway":"primary"})");
  put("w2", "POLYGON((0.001 0.002,1 0.002,1 1,0.001 1,0.001 0.002))", R"({"leisure":"park"})");
  put("w3", "POLYGON((-0.002 0,-0.001 0,-0.001 -0.001,-0.002 0))", R"({"building":"yes"})");
  put("w4", "LINESTRING(-1 -0.002,0 -0.002)", R"({"natural":"coastline"})");
  put("w5", "LINESTRING(0 -0.002,1 -0.002)", R"({"natural":"coastline"})");
  put("w6", "LINESTRING(0.001 -0.0023,0.001 -0.0027,0.002 -0.0027,0.002 -0.0023,0.001 -0.0023)",
      R"({"natural":"coastline"})");
  const Query query{.near = Point{0.0005, 0}, .radius = 350, .where = {{"amenity", "cafe"}}};
  const std::string colours =
      "[hasColour(0, 0, 'point'), hasColour(0.0011, 0.001, 'highway'), hasColour(0.0013, 0.0023, "
      "'green'), hasColour(-0.0012, -0.0003, 'building'), hasColour(-0.0003, -0.0025, 'water'), "
      "hasColour(0.0013, -0.0025, 'ground')]";
  open(query);
  browser->run("showBox(boxOf([-0.003, -0.0032, 0.004, 0.0032]))");
  EXPECT_EQ(value(colours), "true,true,true,true,true,true");
  EXPECT_EQ(texts("#legend li"),
            "Results|Query point|Radius|Roads|Water|Green|Buildings|© OpenStreetMap contributors");
  EXPECT_EQ(value("document.querySelector('a').href"), "https://www.openstreetmap.org/copyright");
  EXPECT_EQ(click(0.0013, 0.0023), "");
  browser->set_screen({.width = desktop.width, .height = desktop.height, .is_dark = true});
  EXPECT_TRUE(browser->comes_true(colours + ".every(Boolean) && colour('ground') < '#4'"));

  open(query, desktop, {.background = false});
  EXPECT_EQ(value(colours), "true,false,false,false,false,false");
  EXPECT_EQ(texts("#legend li"), "Results|Query point|Radius|© OpenStreetMap contributors");

  // A result that is too small to see is a dot.
  open({.near = Point{0.5, 0}, .where = {{"building"}}});
  EXPECT_EQ(value("hasColour(-0.0015, -0.0005, 'point')"), "true");
  EXPECT_EQ(click(-0.0015, -0.0005), "w3");
}

TEST_F(MapPage, ClosesCoastlinesWithTheSeaOnTheirRight) {
  open();
  const auto sea = [&](std::string_view lines) {
    return value(fmt::format("seaRings({}, 9).map(ring => ring.join(' ')).join('|')", lines));
  };
  // A strait, a coast that ends in the open, an island, and a coast too torn to close.
  EXPECT_EQ(sea("[[[0,6],[9,6]], [[9,3],[0,3]]]"), "0,6 9,6 9,3 0,3");
  EXPECT_EQ(sea("[[[4,5],[7,5]], [[2,5],[4,5]]]"), "2,0 2,5 4,5 7,5 7,0");
  EXPECT_EQ(sea("[[[2,2],[5,2],[5,5]], [[5,5],[2,2]]]"), "0,0 0,9 9,9 9,0|2,2 5,2 5,5 2,2");
  EXPECT_EQ(sea("[[[0,5],[3,5]], [[6,5],[9,5]]]"), "");
}

TEST_F(MapPage, DrawsTheMatchesOfAJoin) {
  database.put("stop", Point{0.002, 0.002}, R"({"name":"Market"})");
  put("road", "LINESTRING(0 0.001,1 0.001)", "{}");
  database.put("home", Point{0, 0}, R"({"name":"Home"})");
  export_join(database.snapshot(), database.query({.where = {{"name", "Home"}}}),
              {.nearest = 1, .where = {{"name", "Market"}}}, page);
  show(desktop);
  EXPECT_EQ(texts("#legend li"), "Input|Matches in the store|Other lines");
  EXPECT_EQ(texts("#list button > *"), "Home|→ Market · 313.8 m away");
  EXPECT_EQ(value("[hasColour(0, 0, 'point'), hasColour(0.002, 0.002, 'asked')]"), "true,true");

  // The match's `name` needs no prefix now, and is still not the input's name.
  database.put("home", Point{0, 0}, R"({"kind":"house"})");
  export_join(database.snapshot(), database.query({.where = {{"kind"}}}),
              {.nearest = 1, .where = {{"name", "Market"}}}, page);
  show(desktop);
  EXPECT_EQ(texts("#list button > *"), "home|→ Market · 313.8 m away");
}

TEST_F(MapPage, ShowsTheWholeGlobe) {
  database.put("west", Point{179.3, -17.3});
  database.put("east", Point{-179.3, -16.3});
  put("ferry", "LINESTRING(-179.8 -16.7,-179.4 -16.7)", "{}");
  open({.types = {GeometryKind::point}});
  EXPECT_EQ(value("[view.width / view.scaleX < 5, inked(180.7, -16.3), inked(180.33, -16.7)]"),
            "true,true,true");
  EXPECT_EQ(click(179.3, -17.3), "west");
  EXPECT_EQ(click(180.7, -16.3), "east");

  database.put("north", Point{170, 90});
  database.put("south", Point{170, -90});
  database.put("sixty", Point{175, 60});
  open();
  EXPECT_EQ(click(170, 90), "north");
  EXPECT_EQ(click(170, -90), "south");
  EXPECT_EQ(click(175, 60), "sixty");
  // Shapes become true on the way in, and what is under the mouse stays there.
  for (int doubling = 0; doubling < 5; ++doubling) browser->click(at(175, 60), 2);
  EXPECT_TRUE(browser->comes_true("Math.abs(view.scaleX / view.scale - 0.55) < 0.06"));
  EXPECT_EQ(click(175, 60), "sixty");

  open({.window = Box{170, 0, -160, 10}});
  type("n");
  EXPECT_EQ(value("[texts('h1, h2'), Math.round(view.x / 5), Math.round(view.y)]"),
            "No features match,37,5");
}

TEST_F(MapPage, TakesAHundredThousandFeatures) {
  put_grid(400, 250, 0.01);
  open();
  EXPECT_EQ(value("[texts('h1'), inked(3.99, 2.49)]"), "100,000 features,true");
  type("+++");
  EXPECT_EQ(click(2.01, 1.23), "Place 49401");
  // A gesture moves the last drawing, if a new one would be slow.
  EXPECT_EQ(
      browser->run("picture.isSlow = true; const drawn = picture.view; pan(9, 0); paint(true);"
                   "return picture.view === drawn && drawn !== view"),
      "true");
  EXPECT_TRUE(browser->comes_true("picture.view === view"));
}

}  // namespace
}  // namespace varve::test
