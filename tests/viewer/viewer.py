"""cairn-viewer in a real window, driven by keys and the mouse. Its P key reports the outcome."""

import json
import math
import os
import pathlib
import select
import subprocess
import tempfile
import unittest

from desktop import PATIENCE, Display, read_png, wait_for
from drop import drop_file

VIEWER = os.environ["VIEWER"]
WIDTH, HEIGHT = 320, 240
MIDDLE = (WIDTH // 2, HEIGHT // 2)
SKY = (20, 10)


def crate_scene(height=0.5, more=()):
    """A red crate on a floor. At rest, it is in the middle of the picture."""
    return {
        "camera": {"position": [0, 0.5, 8], "target": [0, 0.5, 0]},
        "shapes": {"floor": {"type": "box", "half_extents": [50, 1, 50]},
                   "crate": {"type": "box", "half_extents": [0.5, 0.5, 0.5]}},
        "bodies": [{"shape": "floor", "motion": "static", "position": [0, -1, 0]},
                   {"shape": "crate", "position": [0, height, 0], "colour": "#ff0000"}, *more],
    }


def is_red(pixel):
    return pixel[0] > 150 and max(pixel[1:]) < 100


def distance_of(state):
    return math.dist(state["camera"]["position"], state["camera"]["target"])


def setUpModule():
    global display
    display = Display()
    unittest.addModuleCleanup(display.close)


class InFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)
        self.scene = self.folder / "café.json"
        self.save(crate_scene())

    def save(self, scene):
        self.scene.write_text(json.dumps(scene))


class Window(InFolder):
    def open(self, *arguments, **variables):
        display.send("mousemove", *MIDDLE)
        self.viewer = subprocess.Popen([VIEWER, "--size", f"{WIDTH}x{HEIGHT}", *arguments],
                                       env={**display.environment, **variables}, stdout=subprocess.PIPE, text=True)
        self.addCleanup(self.viewer.communicate)
        self.addCleanup(self.viewer.kill)
        self.addCleanup(display.send, "mouseup", 1)
        self.window = display.find_window("Cairn")
        return self.state()

    def state(self):
        display.send("key", "p")
        self.assertTrue(select.select([self.viewer.stdout], [], [], PATIENCE)[0], "no answer")
        return json.loads(self.viewer.stdout.readline())

    def after(self, *words):
        display.send(*words)
        return self.state()

    def drag(self, button, start, end):
        return self.after("mousemove", *start, "mousedown", button, "mousemove", *end, "mouseup", button)

    def test_keys_pause_step_throw_reset_and_quit(self):
        self.save(crate_scene(height=3))
        start = self.open(self.scene, "--paused")
        stepped = self.after("key", "n", "n", "n")
        self.assertEqual((start["steps"], stepped["steps"]), (0, 3))
        self.assertNotEqual(stepped["hash"], start["hash"])
        self.assertEqual(self.after("key", "t", "t")["bodies"], 4)

        display.send("key", "space")
        wait_for(self.state, lambda state: state["steps"] > 10)
        self.assertEqual(self.after("key", "space")["steps"], self.state()["steps"])
        reset = self.after("key", "r")
        self.assertEqual((reset["steps"], reset["bodies"], reset["hash"]), (0, 2, start["hash"]))
        display.send("key", "q")
        self.assertEqual(self.viewer.wait(PATIENCE), 0)

    def test_dragging_a_body_lifts_it_and_letting_go_drops_it(self):
        start = self.open(self.scene)
        self.assertAlmostEqual(self.after("mousedown", 1)["held"][1], 0.5, delta=0.01)
        # The face that is held is 7.5 m away, and the picture spans 0.6 radians.
        metres_per_pixel = 2 * 7.5 * math.tan(0.3) / HEIGHT
        display.send("mousemove", MIDDLE[0] + 80, MIDDLE[1] - 90)
        # It hangs with its centre half a metre under the point that is held.
        hanging = (80 * metres_per_pixel, 90 * metres_per_pixel, 0.5)
        held = wait_for(self.state, lambda state: math.dist(state["held"], hanging) < 0.1)
        self.assertEqual(held["camera"], start["camera"])

        self.assertNotIn("held", self.after("mouseup", 1))
        wait_for(lambda: self.after("key", "f"), lambda state: state["camera"]["target"][1] < 0.6)

    def test_the_mouse_orbits_pans_and_zooms(self):
        start = self.open(self.scene, "--paused")
        orbited = self.drag(1, SKY, (SKY[0] + 100, SKY[1]))
        self.assertLess(orbited["camera"]["position"][0], -1)
        self.assertEqual(orbited["camera"]["target"], start["camera"]["target"])
        self.assertAlmostEqual(distance_of(orbited), 8, places=3)

        panned = self.drag(3, SKY, (SKY[0], SKY[1] + 60))
        self.assertAlmostEqual(panned["camera"]["target"][1], 0.5 + 4 * math.tan(0.3), places=3)
        self.assertLess(distance_of(self.after("click", 4)), 7.5)
        self.assertLess(math.dist(self.after("key", "f")["camera"]["target"], (0, 0.5, 0)), 1e-3)

    def test_resizing_and_overlay_keys_change_what_is_drawn(self):
        self.open(self.scene, "--paused", "--steps", "2")
        display.send("windowsize", self.window, 500, 300)
        plain = wait_for(self.state, lambda state: state["size"] == [500, 300])
        display.send("key", "1")
        wait_for(self.state, lambda state: state["draw_calls"] > plain["draw_calls"])

    def test_it_reloads_and_keeps_the_last_good_scene(self):
        self.open(self.scene, "--paused")
        zoomed = self.after("click", 4)
        self.scene.write_text('{"shapes": {')
        broken = wait_for(self.state, lambda state: state["error"])
        self.assertEqual(broken["hash"], zoomed["hash"])

        self.save(crate_scene(more=[{"shape": "crate", "position": [3, 0.5, 0]}]))
        mended = wait_for(self.state, lambda state: not state["error"])
        self.assertEqual((mended["bodies"], mended["camera"]), (3, zoomed["camera"]))

    def test_a_missing_scene_opens_once_it_is_there(self):
        self.scene.unlink()
        self.assertTrue(self.open(self.scene)["error"])
        self.assertNotIn("bodies", self.after("key", "n", "t", "r", "f", "click", 1))
        self.save(crate_scene())
        wait_for(self.state, lambda state: state.get("bodies") == 2)

    def test_with_no_scene_it_offers_the_shipped_ones(self):
        first = self.open("--paused")
        display.find_window("Hull stack")
        display.send("key", "Down")
        self.assertFalse(wait_for(self.state, lambda state: state["hash"] != first["hash"])["error"])

    def test_without_the_shipped_scenes_it_waits_for_a_file_to_be_dropped(self):
        empty = self.open("--paused", CAIRN_SCENES=str(self.folder))
        self.assertFalse(empty["error"])
        self.assertNotIn("bodies", self.after("key", "Tab", "Down", "n", "t", "r", "click", 1))
        drop_file(display.environment["DISPLAY"], int(self.window), self.scene)
        wait_for(self.state, lambda state: state.get("bodies") == 2)

    def test_ten_thousand_bodies_of_many_shapes_take_a_handful_of_draw_calls(self):
        scene = crate_scene(more=[{"shape": f"box{i % 500}", "position": [i % 100, 2, -2 - i // 100]}
                                  for i in range(10000)])
        scene["shapes"].update({f"box{i}": {"type": "box", "half_extents": [0.1, 0.1 + i / 1000, 0.1]}
                                for i in range(500)})
        self.save(scene)
        state = self.open(self.scene, "--paused")
        self.assertEqual(state["bodies"], 10002)
        self.assertIn(state["draw_calls"], range(1, 9))


class Saving(InFolder):
    def run_viewer(self, *arguments, status=0, environment=None):
        done = subprocess.run([VIEWER, "--size", "96x64", "--bare", *arguments], capture_output=True,
                              env=environment or display.environment, text=True, timeout=PATIENCE)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr

    def picture(self, *arguments):
        self.run_viewer(self.scene, "--screenshot", self.folder / "shot.png", *arguments)
        return read_png(self.folder / "shot.png")

    def test_a_screenshot_shows_the_scene_after_its_steps(self):
        self.save(crate_scene(height=2))
        before, after = self.picture("--steps", "0"), self.picture("--steps", "90", "--scale", "2")
        self.assertEqual((len(before[0]), len(before), len(after[0]), len(after)), (96, 64, 192, 128))
        self.assertTrue(is_red(before[12][48]) and not is_red(before[32][48]))
        self.assertTrue(is_red(after[64][96]) and not is_red(after[24][96]))

    def test_a_scene_far_from_the_origin_looks_the_same(self):
        near, scene = self.picture("--steps", "0"), crate_scene()
        for place in [*scene["camera"].values(), *(body["position"] for body in scene["bodies"])]:
            place[0] += 1e7
        self.save(scene)
        far = self.picture("--steps", "0")
        self.assertEqual(*([list(map(is_red, row)) for row in rows] for rows in (near, far)))

    def test_a_ball_keeps_its_outline_when_its_many_copies_are_drawn_coarsely(self):
        def area(copies):
            scene = crate_scene(more=[{"shape": "crate", "position": [0, 0.5, 100],
                                       "repeat": {"count": copies, "step": [0, 0, 3]}}])
            scene["shapes"]["crate"] = {"type": "sphere", "radius": 1}
            self.save(scene)
            return sum(is_red(pixel) for row in self.picture("--steps", "0") for pixel in row)

        self.assertAlmostEqual(area(2000) / area(1), 1, delta=0.08)

    def test_frames_are_numbered(self):
        self.save(crate_scene(height=2))
        self.run_viewer(self.scene, "--frames", self.folder / "run", "--steps", "20", "--every", "10")
        frames = sorted((self.folder / "run").iterdir())
        self.assertEqual([frame.name for frame in frames], ["00000.png", "00001.png", "00002.png"])
        self.assertEqual(len({frame.read_bytes() for frame in frames}), 3)

    def test_failures_have_a_status_and_a_cause(self):
        shot = self.folder / "shot.png"
        self.assertIn("--steps", self.run_viewer("--steps", "many", status=2))
        self.assertIn("absent.json", self.run_viewer(self.folder / "absent.json", "--screenshot", shot, status=1))
        self.assertIn("shot.png", self.run_viewer(self.scene, "--screenshot", shot / "shot.png", status=1))
        self.assertFalse(shot.exists())

    def test_with_no_display_or_no_opengl_it_points_to_cairn_run(self):
        headless = {name: value for name, value in display.environment.items() if name != "DISPLAY"}
        old_driver = {**display.environment, "MESA_GL_VERSION_OVERRIDE": "2.1"}
        for environment, cause in ((headless, "no display"), (old_driver, "no OpenGL 3.3")):
            message = self.run_viewer(self.scene, status=3, environment=environment)
            self.assertIn(cause, message)
            self.assertIn("cairn run", message)


if __name__ == "__main__":
    unittest.main()
