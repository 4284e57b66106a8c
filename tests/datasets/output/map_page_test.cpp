#include <fmt/core.h>

#include "tests/datasets/loading.h"
#include "tests/support/browser.h"
#include "tests/support/checks.h"
#include "varve/export.h"

namespace varve::test {
namespace {

/// What a user can do and see. `say` adds a line to the answer.
constexpr std::string_view user = R"(
  const said = [];
  const say = (...words) => said.push(words.join(' '));
  const at = (x, y) => [view.left(x), view.top(y)];
  const point = (type, [clientX, clientY], pointerId = 1) => canvas.dispatchEvent(
      new PointerEvent('pointer' + type, {clientX, clientY, pointerId, bubbles: true}));
  const press = key => canvas.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
  const shown = tags => [...document.querySelectorAll(`aside:not([hidden]) :is(${tags})`)]
      .map(node => node.textContent).join('|');
  const click = pixel => { point('down', pixel); point('up', pixel); return shown('h2'); };
  const inked = pixel => canvas.getContext('2d')
      .getImageData(...pixel.map(value => value * devicePixelRatio), 1, 1).data[3] > 0;
)";

class MapPage : public Loading {
 protected:
  void SetUp() override {
    if (!has_browser()) GTEST_SKIP() << "no chromium";
  }

  std::string run(std::string_view script, const Query& query = {}) const {
    export_features(database, query, scratch.path("map.html"));
    return run_in_browser(read_file(scratch.path("map.html")),
                          fmt::format("{}{}; return said.join('\\n');", user, script));
  }
};

TEST_F(MapPage, ShowsWhatIsClickedAsText) {
  ingest(database, source_path("tests/cases/hostile-text.geojson"));
  database.put("<b>ring</b>",
               Geometry::from_wkt("POLYGON((-4 -4,9 -4,9 9,-4 9,-4 -4),(3 3,7 3,7 7,3 7,3 3))"));
  database.put("road", Geometry::from_wkt("LINESTRING(10 0,12 8)"),
               R"({"__proto__":"<!--<script>"})");
  database.put("nowhere", Geometry());
  EXPECT_EQ(run(R"(
    say(document.title, byId('summary').textContent);
    say(inked(at(1.3, 1.3)), inked(at(4.3, 4.3)));
    say(click(at(0, 0)), shown('td'));
    say(click(at(11, 4)), shown('th, td'));
    say('hole:' + click(at(4.3, 4.3)));
    press('n');
    press('n');
    say(shown('h2, p'));
    press('Escape');
    say(byId('details').hidden, document.querySelectorAll('img, b, [src], [href]').length,
        performance.getEntriesByType('resource').length))"),
            "4 features · varve 4 features, 1 with no geometry\n"
            "true false\n"
            "x|<b>ring</b> </script><img src=x onerror=alert(1)>|=1+1|a \"quoted\",\nline|"
            "12345678901234567890\n"
            "road __proto__|<!--<script>\n"
            "hole:\n"
            "nowhere|No geometry\n"
            "true 0 0");
}

TEST_F(MapPage, PansAndZoomsByEveryMeans) {
  start_again({.planar = Box{0, 0, 1, 1}});
  database.put(1, Point{5e5, 4e6});
  database.put(2, Point{5e5 + 300, 4e6 + 400});
  EXPECT_EQ(run(R"(
    const after = act => {
      press('0');
      const [before, scale] = [at(5e5, 4e6), view.scale];
      act(before);
      say(...at(5e5, 4e6).map((value, i) => Math.round(value - before[i])), (view.scale / scale).toFixed(2));
    };
    after(() => { point('down', [50, 50]); point('move', [80, 70]); point('up', [80, 70]); });
    after(() => { press('ArrowLeft'); press('ArrowDown'); });
    after(([clientX, clientY]) => {  // A WheelEvent would round the pixel.
      const wheel = new Event('wheel', {cancelable: true});
      Object.assign(wheel, {deltaY: -240, deltaMode: 0, clientX, clientY});
      if (canvas.dispatchEvent(wheel)) say('the page scrolled');
    });
    after(([x, y]) => {
      point('down', [x, y], 1); point('down', [x + 50, y], 2); point('move', [x + 150, y], 2);
      point('up', [x + 150, y], 2); point('up', [x, y], 1);
    });
    after(() => { byId('zoom-in').click(); press('+'); byId('zoom-out').click(); press('-'); });
    const scale = view.scale;
    byId('zoom-in').click();
    say(view.scale / scale, byId('details').hidden);
    byId('fit').click();
    say(click(at(5e5 + 300, 4e6 + 400)), shown('p')))",
                {.near = Point{5e5, 4e6}}),
            "30 20 1.00\n100 -100 1.00\n0 0 2.00\n0 0 3.00\n0 0 1.00\n2 true\n2 Point, 500 away");
}

TEST_F(MapPage, KeepsTogetherWhatTheAntimeridianParts) {
  database.put("west", Point{179.3, -17.3});
  database.put("east", Point{-179.3, -16.3});
  EXPECT_EQ(
      run("say(view.width / view.scaleX < 5, inked(at(180.7, -16.3)), click(at(179.3, -17.3)), "
          "click(at(180.7, -16.3)))"),
      "true true west east");
}

TEST_F(MapPage, SaysSoIfNothingMatches) {
  EXPECT_EQ(run("press('n'); say(byId('summary').textContent, view.x, view.y, click([9, 9]))",
                {.window = Box{170, 0, -160, 10}}),
            "No features match 185 5 ");
}

TEST_F(MapPage, TakesAHundredThousandFeatures) {
  WriteBatch batch;
  for (int row = 0; row < 250; ++row) {
    for (int column = 0; column < 400; ++column)
      batch.put(row * 400 + column, Point{column / 100.0, row / 100.0});
  }
  database.write(batch);
  EXPECT_EQ(run("say(byId('summary').textContent, inked(at(3.99, 2.49))); press('+'); press('+'); "
                "press('+');"
                "say(click(at(2.01, 1.23)))"),
            "100,000 features true\n49401");
}

}  // namespace
}  // namespace varve::test
