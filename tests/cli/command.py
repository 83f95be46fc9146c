"""The `cairn` command, run as a user runs it. CAIRN names the program."""

import csv
import json
import os
import pty
import resource
import signal
import struct
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

CAIRN = os.environ["CAIRN"]
SANITIZED = "-fsanitize" in os.environ.get("CAIRN_FLAGS", "")
SHIPPED_SCENES = Path(__file__).parents[2] / "assets" / "scenes"
FOREVER = "2000000000"

SHAPES = {"floor": {"type": "box", "half_extents": [9, 1, 9]}, "ball": {"type": "sphere", "radius": 0.5}}
BODIES = [{"shape": "floor", "motion": "static", "position": [0, -1, 0]},
          {"shape": "ball", "position": [0.1, 2, 0], "name": '=sum("a", 1)'}]
PAIRS = [{"a": {"shape": "floor"}, "b": {"shape": "ball", "position": [0, y, 0]}} for y in (4, 1.25)]
CUBE = "".join(f"v {x} {y} {z}\n" for x in (1, 3) for y in (0, 2) for z in (0, 2))
CUBE_FACES = ["f 1 2 4 3\n", "f 5 7 8 6\n", "f 1 5 6 2\n", "f 3 4 8 7\n", "f 1 3 7 5\n", "f 2 6 8 4\n"]


def limited(kind, most):
    return lambda: resource.setrlimit(kind, (most, most))


class Command(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.write("scene.json", json.dumps({"shapes": SHAPES, "bodies": BODIES, "steps": 180}))
        self.write("pairs.json", json.dumps({"shapes": SHAPES, "pairs": PAIRS}))
        self.write("cube.obj", CUBE + "".join(CUBE_FACES))

    def write(self, name, text):
        (self.folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())

    def cairn(self, *arguments, status=0, **options):
        options.setdefault("stdout", subprocess.PIPE)
        done = subprocess.run([CAIRN, *arguments], cwd=self.folder, stderr=subprocess.PIPE, text=True,
                              timeout=300, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertNotIn("Sanitizer", done.stderr)
        return done

    def answer(self, *arguments):
        return json.loads(self.cairn(*arguments, "--json").stdout)

    def assert_kept(self, name):
        self.assertEqual((self.folder / name).read_text(), "old")
        self.assertEqual(list(self.folder.glob("*.part")), [])

    def test_help_and_version_go_to_standard_output(self):
        self.assertRegex(self.cairn("--version").stdout, r"^cairn \d+\.\d+\.\d+\n$")
        for name in ("run", "query", "inspect", "bake"):
            self.assertIn(name, self.cairn("--help").stdout)
            self.assertIn(f"Usage: cairn {name}", self.cairn(name, "--help").stdout)

    def test_bad_usage_exits_with_two(self):
        for arguments in ("", "walk", "run", "run a b", "run a --stpes 1", "run a --steps", "run a --steps -1",
                          "run a --steps 1x", "run a --steps 99999999999999999999", "run a --threads 0",
                          "run a --simd mmx", "run a --json=1", "query a --solver epa", "query a --repeat 0"):
            done = self.cairn(*arguments.split(), status=2)
            self.assertTrue(done.stderr and not done.stdout, arguments)

    def test_bad_input_exits_with_one(self):
        self.write("bad.json", '{"shapes": {},\n"bodys": []}')
        self.assertIn("bad.json:2:1", self.cairn("run", "bad.json", status=1).stderr)
        for name in ("run", "query", "inspect"):
            done = self.cairn(name, "lost.obj", status=1)
            self.assertTrue("lost.obj" in done.stderr and not done.stdout)

    def test_a_ball_comes_to_rest(self):
        run = self.answer("run", "scene.json")
        self.assertEqual(run["steps"], 180)
        self.assertAlmostEqual(run["bodies"][1]["position"][1], 0.5, delta=0.005)
        self.assertTrue(run["bodies"][1]["asleep"])
        self.assertGreaterEqual(run["slowest_step_ms"], run["step_ms"])
        self.assertGreater(run["pairs"]["closed-form"], 0)
        self.assertIn(run["hash"], self.cairn("run", "scene.json").stdout)
        self.assertEqual(run["hash"], self.answer("run", "scene.json", "--threads=3", "--simd", "scalar")["hash"])

    def test_a_flung_body_is_reported_and_the_rest_go_on(self):
        flung = {"shape": "ball", "position": [0, 5, 0], "velocity": [0, -1e20, 0]}
        self.write("flung.json", json.dumps({"shapes": SHAPES, "bodies": [*BODIES, flung], "steps": 180}))
        done = self.cairn("run", "flung.json", "--json")
        self.assertIn("step 1: body 2 passed the limits", done.stderr)
        *others, lost = json.loads(done.stdout)["bodies"]
        self.assertTrue(lost["lost"])
        self.assertEqual(others, self.answer("run", "scene.json")["bodies"])

    def test_no_steps_give_the_scene_back_exactly(self):
        run = self.answer("run", "--steps", "0", "scene.json")
        self.assertEqual([body["position"] for body in run["bodies"]], [body["position"] for body in BODIES])
        self.assertEqual(run["step_ms"], 0)

    def test_a_resumed_run_ends_as_an_unbroken_one(self):
        whole = self.answer("run", "scene.json", "--steps", "45")
        self.cairn("run", "scene.json", "--steps", "35", "--save", "saved")
        resumed = self.answer("run", "scene.json", "--steps", "10", "--resume", "saved")
        self.assertEqual((resumed["hash"], resumed["bodies"]), (whole["hash"], whole["bodies"]))

        self.write("more.json", json.dumps({"shapes": SHAPES, "bodies": BODIES * 2}))
        self.assertIn("other bodies", self.cairn("run", "more.json", "--resume", "saved", status=1).stderr)
        self.write("saved", (self.folder / "saved").read_bytes()[:-1])
        self.assertIn("saved: ", self.cairn("run", "scene.json", "--resume", "saved", status=1).stderr)

    def test_trajectories_keep_names_as_text(self):
        run = self.answer("run", "scene.json", "--steps", "25", "--csv", "out.csv", "--csv-every", "10")
        with open(self.folder / "out.csv", newline="") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual([row["step"] for row in rows], ["0", "10", "20", "25"])
        self.assertEqual(rows[0]["name"], "'" + BODIES[1]["name"])
        self.assertEqual(float(rows[-1]["y"]), run["bodies"][1]["position"][1])

    def test_queries_give_signed_distances(self):
        apart, sunk = json.loads(self.cairn("query", "pairs.json", "--solver", "gjk").stdout)["pairs"]
        self.assertAlmostEqual(apart["distance"], 2.5, places=5)
        self.assertAlmostEqual(sunk["distance"], -0.25, places=5)
        self.assertAlmostEqual(sunk["point_b"][1], 0.75, places=5)
        self.assertEqual((apart["overlap"], sunk["overlap"], sunk["solver"]), (False, True, "gjk"))
        verdicts = self.answer("query", "pairs.json", "--overlap-only", "--repeat", "3")["pairs"]
        self.assertEqual([pair["overlap"] for pair in verdicts], [False, True])
        self.assertIn("pairs[0]", self.cairn("query", "pairs.json", "--solver", "sdf", status=1).stderr)

    def test_inspect_finds_holes_and_flipped_faces(self):
        cube = self.answer("inspect", "cube.obj")
        self.assertEqual((cube["triangles"], cube["bounds"]), (12, [[1, 0, 0], [3, 2, 2]]))
        self.assertEqual((cube["watertight"], cube["volume"], cube["inside_out"]), (True, 8, False))
        self.write("open.obj", CUBE + "".join(CUBE_FACES[1:]))
        box = self.answer("inspect", "open.obj")
        self.assertEqual((box["watertight"], box["open_edges"]), (False, 4))
        self.write("flipped.obj", CUBE + "f 3 4 2 1\n" + "".join(CUBE_FACES[1:]))
        self.assertEqual(self.answer("inspect", "flipped.obj")["flipped_edges"], 4)

    def test_a_closed_pipe_is_a_failure(self):
        reader, writer = os.pipe()
        os.close(reader)
        for arguments in ("run scene.json --json", "query pairs.json", "inspect cube.obj", "run --help"):
            self.assertIn("cannot write", self.cairn(*arguments.split(), stdout=writer, status=1).stderr)
        os.close(writer)

    def test_a_full_disk_keeps_the_old_file(self):
        self.write("out", "old")
        for arguments in ("run scene.json --csv out", "run scene.json --save out",
                          "bake cube.obj --resolution 16 -o out"):
            self.cairn(*arguments.split(), status=1, preexec_fn=limited(resource.RLIMIT_FSIZE, 100))
            self.assert_kept("out")

    def test_a_terminal_shows_progress_and_an_interrupt_keeps_the_old_file(self):
        self.write("out", "old")
        screen, terminal = pty.openpty()
        with subprocess.Popen([CAIRN, "run", "scene.json", "--steps", FOREVER, "--csv", "out", "--csv-every",
                               FOREVER], cwd=self.folder, stderr=terminal) as run:
            os.close(terminal)
            shown, deadline = b"", time.monotonic() + 120
            while b"%" not in shown and time.monotonic() < deadline:
                shown += os.read(screen, 100)
            run.terminate()
        os.close(screen)
        self.assertIn(b"Stepping", shown)
        self.assertEqual(run.returncode, -signal.SIGTERM)
        self.assert_kept("out")

    def test_boastful_files_are_refused_in_little_memory_and_time(self):
        def capped():
            limited(resource.RLIMIT_CPU, 5)()
            if not SANITIZED:
                limited(resource.RLIMIT_DATA, 64 << 20)()

        points = "property float x\nproperty float y\nproperty float z\nend_header\n"
        crowd = {"shape": "ball", "repeat": {"grid": [9999] * 3, "spacing": 1}}
        fine = {"type": "sdf", "mesh": "cube.obj", "resolution": 100000}
        for name, text, cause in (
                ("a.stl", bytes(80) + struct.pack("<I", 19000000) + bytes(50), "claims"),
                ("a.ply", "ply\nformat binary_big_endian 1.0\nelement vertex 50000000\n" + points, "claims"),
                ("a.obj", CUBE + "f 1 2 2000000000\n", "the file has 8"),
                ("a.json", "[" * 1000000, "limit"),
                ("a.json", json.dumps({"shapes": SHAPES, "bodies": [crowd]}), "limit"),
                ("a.json", json.dumps({"shapes": {"s": fine}, "bodies": []}), "resolution")):
            self.write(name, text)
            done = self.cairn("run" if name == "a.json" else "inspect", name, status=1, preexec_fn=capped)
            self.assertIn(cause, done.stderr)

    @unittest.skipIf(SANITIZED, "their shapes take minutes to bake under a sanitizer")
    def test_the_shipped_scenes_run(self):
        scenes = sorted(SHIPPED_SCENES.glob("*.json"))
        self.assertIn(SHIPPED_SCENES / "hull_stack.json", scenes)
        for scene in scenes:
            self.assertEqual(self.answer("run", scene, "--steps", "3", "--threads", "2")["steps"], 3)


if __name__ == "__main__":
    unittest.main()
