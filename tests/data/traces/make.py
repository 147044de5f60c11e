#!/usr/bin/python3
"""Makes the LAMMPS files in this folder. All but reduced.log hold one run of 108 argon atoms."""

import os
import subprocess
from pathlib import Path

KCAL_PER_EV = 23.060549


def cell(units: str = "metal") -> str:
    epsilon = 119.8 * 8.617333262e-5 * (KCAL_PER_EV if units == "real" else 1)
    return f"""units {units}
lattice fcc 4.2
region box block 0 3 0 3 0 3
create_box 1 box
create_atoms 1 box
mass 1 39.948
pair_style lj/cut 6.3
pair_coeff 1 1 {epsilon:.10g} 3.41
neigh_modify every 1 delay 0
thermo 40
variable dt equal {0.5 if units == "real" else 0.0005}
timestep ${{dt}}
"""


START = "velocity all create 14000 7 mom yes dist gaussian\nfix 1 all nve\n"
CUSTOM = "thermo_style custom step time temp etotal press\n"
SCRIPTS = {
    "metal": cell() + START + CUSTOM + """fix 2 all print 40 "$(step) $(temp) $(etotal)" &
  file print.dat screen no
fix 3 all ave/time 1 1 40 c_thermo_press c_thermo_temp file ave-time.dat
run 1200
""",
    "real": cell("real") + START + "run 1200\n",
    "multi": cell() + START + "thermo_style multi\nrun 1200\n",
    "norm": cell() + START + CUSTOM + "thermo_modify norm yes\nrun 1200\n",
    "parts": cell() + START + """run 400
reset_timestep 0
thermo_style custom temp step pe ke press
run 400
run 400 every 200 "print 'between parts'"
""",
    "prepared": cell() + """minimize 0 0 5 5
write_dump all custom lattice.dump id x y z modify format float %.15g
velocity all create 300 1
fix warm all nvt temp 300 300 0.1
run 400
unfix warm
read_dump lattice.dump 3 x y z
""" + START + "run 1200\n",
    "thermostat": cell() + START + "fix bath all langevin 7000 7000 1 5\nrun 1200\n",
    "hidden": cell() + "echo none\ntimestep 0.001\n" + START + "run 600\n",
    "untimed": cell() + """timer off
timestep 0.002
velocity all create 300 1
fix 1 all nve
run 80 post no
timestep ${dt}
""" + START + "reset_timestep 0\nrun 1200 post no\n",
    "printed": cell() + START + CUSTOM
               + 'fix 2 all print 70 "$(step) $(time) $(temp) $(pe) $(vol)"\nrun 1200\n',
    "first-half": cell() + START + "run 400\nwrite_restart half.restart\nrun 200\n",
    "second-half": "read_restart half.restart\nneigh_modify every 1 delay 0\nthermo 40\n"
                   "fix 1 all nve\nrun 800\n",
    "reduced": """lattice fcc 1
region box block 0 3 0 3 0 3
create_box 1 box
create_atoms 1 box
mass 1 1
pair_style lj/cut 2.5
pair_coeff 1 1 1 1
velocity all create 1 7
fix 1 all nve
thermo 40
run 1200
""",
}

os.chdir(Path(__file__).parent)
for name, script in SCRIPTS.items():
    screen = "screen.txt" if name == "real" else "none"
    subprocess.run(["lmp", "-log", f"{name}.log", "-screen", screen], input=script, text=True,
                   check=True)
for scratch in ("half.restart", "lattice.dump"):
    Path(scratch).unlink()
