"""Units in which the workings are shown."""

from mrsdsl.units import unit

METRE = unit("m")
MILLIMETRE = unit("mm")
SECOND = unit("s")
HERTZ = unit("Hz")
RAD_PER_SECOND = unit("rad/s")
VELOCITY = unit("m/s")
ACCELERATION = unit("m/s^2")
KILOGRAM = unit("kg")
PERCENT = unit("%")
DEGREE = unit("deg")
GRAVITY_UNIT = unit("g")
