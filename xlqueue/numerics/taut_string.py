"""Find the shortest path between a floor and a ceiling, which a string takes when it is pulled taut.

The method is the funnel algorithm. The path is known up to its latest corner, the funnel's apex. From the
apex, one wall of the funnel is the shortest path to the latest point of the ceiling, and the other is that
to the latest point of the floor. When a new point would take one wall across the other, the string must
bend round that other wall, whose first points become corners. A point joins and leaves a wall once, so the
time taken grows in step with the points.
"""

from collections import deque

#: A time and a height.
Point = tuple[float, float]

# The upper wall hangs under the ceiling and so bends upward. The lower wall bends downward.
_UPWARD = 1
_DOWNWARD = -1


def taut_string(times: list[float], floor: list[float], ceiling: list[float]) -> list[Point]:
    """Return the corners of the shortest path from the ceiling's first point to its last, with both ends.

    `times` must rise. At each of them, the path is no lower than `floor` and no higher than `ceiling`. Each
    corner is a time and a height.
    """
    corners = [(times[0], ceiling[0])]
    upper_wall = deque(corners)
    lower_wall = deque(corners)
    for time, bottom, top in zip(times[1:], floor[1:], ceiling[1:], strict=True):
        corners += _extend_wall(upper_wall, (time, top), lower_wall, _UPWARD)
        corners += _extend_wall(lower_wall, (time, bottom), upper_wall, _DOWNWARD)
    # The upper wall is the rest of the path, and its apex is a corner already.
    upper_wall.popleft()
    return [*corners, *upper_wall]


def _extend_wall(wall: deque[Point], point: Point, other_wall: deque[Point], bend: int) -> list[Point]:
    """Extend one wall of the funnel algorithm to a new point, and return the path's corners that this fixes.

    `bend` is 1 for the upper wall and −1 for the lower. Both walls change in place: `wall` drops the points
    that it no longer bends round. If only the apex is left, the points of `other_wall` that are in the way
    become corners, and the last of them is the new apex of both.
    """
    while len(wall) > 1 and bend * _turn(wall[-2], wall[-1], point) <= 0:
        wall.pop()
    corners = []
    if len(wall) == 1:
        while len(other_wall) > 1:
            apex = other_wall[0]
            after_apex = other_wall[1]
            is_in_the_way = after_apex[0] < point[0] and bend * _turn(apex, after_apex, point) < 0
            if not is_in_the_way:
                break
            other_wall.popleft()
            corners.append(after_apex)
        wall[0] = other_wall[0]
    wall.append(point)
    return corners


def _turn(first: Point, second: Point, third: Point) -> float:
    """Return the cross product of the vectors from the first point to the second and to the third.

    With the points in order of time, it is positive if the third lies above the line through the other two,
    and negative if below.
    """
    return (second[0] - first[0]) * (third[1] - first[1]) - (second[1] - first[1]) * (third[0] - first[0])
