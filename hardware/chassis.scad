// teeter's chassis: three decks on four M4 rods, and two motor brackets.
// Millimetres and grams. The origin is the axle's middle; X is forward, Y is left and Z is up.

/* [Output] */
// "robot" prints a robot file for the twin in the console. "sheet" has every part flat, for DXF.
part = "assembly"; // [assembly, exploded, robot, bottom, middle, top, bracket, skid, sheet]
material = "pla"; // [pla, aluminium]

/* [Frame] */
// From side to side
deck_length = 150;
// From front to back
deck_depth = 80;
// From the axle to the middle deck's upper face
middle_height = 80;
// From the axle to the top deck's upper face, on which the battery lies
battery_height = 160;
// Added to every hole's diameter
clearance = 0.4;

/* [Skid] */
// Two printed arms, on which it rests and from which it gets up
skid = false;
// The pitch at which it rests, in degrees; below 0 they are behind
skid_angle = 25;
// Along the floor, from the wheels to their tips
skid_reach = 110;

/* [Parts: measure and weigh yours] */
wheel_diameter = 80;
wheel_width = 20;
// Of one wheel, with its hub
wheel_g = 50;
motor_length = 40;
motor_g = 280;
// The peak that Vref sets, in amperes
motor_current = 1.2;
battery_size = [50, 145, 25];
battery_g = 400;
// Between the centres of the holes
driver_board_holes = [64, 44];
sensor_hole_gap = 15;

/* [Hidden] */
$fn = 40;
// The camera of the pictures, which the labels face.
VIEW = [68, 0, 55];
printed = material == "pla";
thick = printed ? 4 : 2;
bracket_thick = printed ? 4 : 3;
PLA_G_MM3 = 0.00124;
density_g_mm3 = printed ? PLA_G_MM3 : 0.0027;

// NEMA 17: the body's side, the screws' pitch and the boss's diameter.
motor_side = 42.3;
motor_screws = 31;
motor_boss = 22;

spacer = 5;
foot = [72, 44];
foot_z = motor_side / 2 + 1.35;
bottom_height = foot_z + bracket_thick + thick;
face_y = deck_length / 2 - bracket_thick;
track = deck_length + 10 + wheel_width;
rod_low = foot_z - 6;
rod_length = battery_height + 6 - rod_low;
uno_size = [68.6, 53.3];
uno_y = 5 + uno_size.y / 2;
drivers_y = -33;

assert(wheel_diameter >= 64, "Below 64 mm the motors' corners touch the floor in a lean.");
assert(deck_length >= 146 && deck_depth >= 76, "The boards need a deck of 146 by 76 mm.");
assert(middle_height >= bottom_height + 30, "Raise middle_height: the sensor's leads need room.");
assert(battery_height >= middle_height + 35, "Raise battery_height: the drivers need room.");
assert(battery_size.x <= 51, "The battery must fit between the rods' nuts: 51 mm at most.");
assert(motor_length <= face_y, "The motors meet in the middle. Raise deck_length.");
assert(abs(skid_angle) >= 10 && abs(skid_angle) <= 35, "Give skid_angle 10 to 35 degrees, either way.");
assert(skid_reach >= 70, "Raise skid_reach: the robot would tip over the skid.");

// Openings are [x, y, size along x, size along y], with round ends.

function four(x, y) = [for (i = [-1, 1], j = [-1, 1]) [i * x, j * y]];
function holes(places, d, y = 0) = [for (p = places) [p.x, p.y + y, d + clearance, d + clearance]];
function slots(places, size) = [for (p = places) [p.x, p.y, size.x, size.y]];

rods = four(30, deck_length / 2 - 11);
bolts = four(30, deck_length / 2 - 35);
uno_holes = [for (p = [[13.97, 2.54], [15.24, 50.8], [66.04, 7.62], [66.04, 35.56]]) p - uno_size / 2];

bottom_openings = concat(
    holes(concat(rods, bolts), 4),
    holes([[-sensor_hole_gap / 2, 6], [sensor_hole_gap / 2, 6]], 2.5),
    slots([[-28, 0], [28, 0]], [10, 24]), // the motors' leads
    slots(four(12, 17), [5, 2.5]) // cable ties
);
middle_openings = concat(
    holes(rods, 4),
    holes(uno_holes, 3, uno_y),
    holes(four(driver_board_holes.x / 2, driver_board_holes.y / 2), 3, drivers_y),
    slots([[0, -1.5]], [44, 10]) // leads
);
top_openings = concat(
    holes(rods, 4),
    holes([[-32, 0]], 6), // the switch
    slots([[31, 0]], [9, 20]), // the battery's lead
    slots(four(battery_size.x / 2 + 2, 35), [3, 22]) // straps
);
decks = [[bottom_height, bottom_openings], [middle_height, middle_openings], [battery_height, top_openings]];

// The bracket's foot has its outer edge at y = 0. Its face has the shaft at the origin.
foot_openings = holes([for (x = [-30, 30], y = [-11, -35]) [x, y]], 4);
face_openings = concat(holes(four(motor_screws / 2, motor_screws / 2), 3), holes([[0, 0]], motor_boss + 0.6));
face_outline = [[-21, -21], [21, -21], [foot.x / 2, foot_z], [-foot.x / 2, foot_z]];
gusset = [[0, 0], [0, -32], [-32, 0]];
gusset_thick = 3;

// An arm, as [x, z]. It lies on the bottom deck under a bracket's inner screw, and its heel bears on the
// deck's edge, so that it cannot turn. Its round tip meets the floor at skid_angle.
arm = [14, 8]; // its width and its thickness
arm_root = [23, bottom_height];
arm_heel = [deck_depth / 2 + clearance, bottom_height - thick];
arm_tip = let(a = abs(skid_angle), below = (wheel_diameter - arm.y) / 2)
    [skid_reach * cos(a) + below * sin(a), skid_reach * sin(a) - below * cos(a)];
arm_y = bolts[3].y;

// The bought parts, each as [label, colour, grams, centre, size].
boards = [
    ["MPU-6050", "mediumorchid", 3, [0, 0, bottom_height + spacer + 1], [21, 16, 2]],
    ["LM2596", "royalblue", 12, [0, 32, bottom_height + 7], [43, 21, 14]],
    ["HC-06", "steelblue", 4, [0, -30, bottom_height + 3], [37, 16, 6]],
    ["UNO", "darkcyan", 25, [0, uno_y, middle_height + spacer + 4], [uno_size.x, uno_size.y, 8]],
    ["drivers", "seagreen", 35, [0, drivers_y, middle_height + spacer + 7], [70, 50, 14]],
    ["battery", "dodgerblue", battery_g, [0, 0, battery_height + battery_size.z / 2], battery_size],
];
motors = [for (side = [-1, 1])
    ["motor", "dimgray", motor_g, [0, side * (face_y - motor_length / 2), 0], [motor_side, motor_length, motor_side]]];

module cut(openings) difference() {
    children();
    for (o = openings) translate([o[0], o[1]]) hull() {
        d = min(o[2], o[3]);
        for (i = [-1, 1]) translate(i * [o[2] - d, o[3] - d] / 2) circle(d = d);
    }
}

module deck_flat(n) cut(decks[n][1]) offset(5) square([deck_depth - 10, deck_length - 10], center = true);
module foot_flat() cut(foot_openings) translate([-foot.x / 2, -foot.y]) square(foot);
module face_flat() cut(face_openings) polygon(face_outline);
module deck(n) linear_extrude(thick) deck_flat(n);

// The left one, with the shaft at the origin and the outside of its face at y = 0.
module bracket() {
    translate([0, 0, foot_z]) linear_extrude(bracket_thick) foot_flat();
    rotate([90, 0, 0]) linear_extrude(bracket_thick) face_flat();
    if (printed) for (x = [-23.5, 23.5])
        translate([x, -bracket_thick / 2, foot_z + 0.01]) rotate([90, 0, 90])
            linear_extrude(gusset_thick, center = true) polygon(gusset);
}

// With its screw at y = 0.
module skid_arm() difference() {
    rotate([90, 0, 0]) linear_extrude(arm.x, center = true) {
        translate(arm_root) square([arm_heel.x - arm_root.x + 1, arm.y]);
        hull() {
            translate(arm_heel) square([arm.y, thick + arm.y]);
            translate(arm_tip) circle(d = arm.y);
        }
    }
    translate([bolts[3].x, 0, 0]) cylinder(d = 4 + clearance, h = bottom_height + 2 * arm.y);
}

// The bracket's two sides are templates for a length of angle, so they lie apart.
module sheet() {
    for (n = [0:2]) translate([n * (deck_depth + 10), 0]) deck_flat(n);
    translate([3 * (deck_depth + 10), foot.y + 5]) foot_flat();
    translate([3 * (deck_depth + 10), -foot_z - 5]) face_flat();
}

module block(item) color(item[1]) translate(item[3]) cube(item[4], center = true);

module wheel() rotate([90, 0, 0]) {
    color("#444") cylinder(d = wheel_diameter, h = wheel_width, center = true, $fn = 80);
    color("orange") cylinder(d = 0.72 * wheel_diameter, h = wheel_width + 1, center = true);
    color("silver") cylinder(d = 12, h = wheel_width + 4, center = true);
}

// Faces the camera, with a line from `at` to the side.
module label(words, at, reach) color("black") translate(at) rotate(VIEW) {
    translate([min(reach, 0), 0]) cube([abs(reach), 0.4, 0.1]);
    translate([reach + 3 * sign(reach), 0]) linear_extrude(0.1)
        text(words, size = 7, font = "DejaVu Sans", valign = "center", halign = reach > 0 ? "left" : "right");
}

// `apart` lifts each deck off the one below, and pulls the wheels off.
module assembly(apart) {
    lift = function(z) [0, 0, apart * len([for (d = decks) if (z >= d[0]) d])];
    frame = printed ? "wheat" : "gainsboro";
    for (n = [0:2]) color(frame) translate([0, 0, decks[n][0] - thick] + lift(decks[n][0])) deck(n);
    for (item = concat(boards, motors)) translate(lift(item[3].z) * 1.12) block(item);
    for (turn = [0, 180]) rotate(turn) {
        color(printed ? "tan" : "silver") translate([0, deck_length / 2, 0]) bracket();
        color("silver") translate([0, face_y, 0]) rotate([-90, 0, 0]) cylinder(d = 5, h = 24);
        translate([0, track / 2 + 1.6 * apart, 0]) wheel();
    }
    if (skid) color("darkorange") rotate(skid_angle > 0 ? 0 : 180)
        for (side = [-1, 1]) translate([0, side * arm_y, 0] + 1.12 * lift(bottom_height)) skid_arm();
    color("gray") for (p = rods) translate(p) {
        translate([0, 0, rod_low]) cylinder(d = 4, h = rod_length + 3 * apart);
        for (d = decks, z = [d[0], (d[0] == bottom_height ? foot_z : d[0] - thick) - 3.2])
            translate([0, 0, z] + lift(d[0])) cylinder(d = 8.1, h = 3.2, $fn = 6);
    }
    if (apart > 0) {
        reaches = [-110, 48, -58, 70, -70, 95];
        for (n = [0:len(boards) - 1])
            label(boards[n][0], boards[n][3] + [0, 0, boards[n][4].z / 2] + lift(boards[n][3].z) * 1.12, reaches[n]);
        label("M4 rod", [rods[3].x, rods[3].y, battery_height + apart], 25);
        if (skid) label("skid", [sign(skid_angle) * arm_tip.x, arm_y, arm_tip.y + apart], 48);
        label("bracket", [-34, 30 - deck_length / 2, foot_z + bracket_thick], -50);
    }
}

// Mass: every piece counts as a solid box, [grams, centre, size].

function sum(list, n = 0) = n == len(list) - 1 ? list[n] : list[n] + sum(list, n + 1);
function open_area(openings) = sum([for (o = openings) o[2] * o[3] - (1 - PI / 4) * pow(min(o[2], o[3]), 2)]);
function rounded(value, places) = round(value * pow(10, places)) / pow(10, places);

deck_area = deck_depth * deck_length - (4 - PI) * 25;
face_area = (42 + foot.x) / 2 * (21 + foot_z) - open_area(face_openings);
gussets_mm3 = printed ? gusset_thick * gusset[1].y * gusset[2].x : 0;
M4_ROD_G_MM = 0.078;
// Wires, the switch, the fuse, straps, screws and nuts: an estimate.
SUNDRIES_G = 90;

pieces = concat(
    [for (item = concat(boards, motors)) [item[2], item[3], item[4]]],
    [for (d = decks) [(deck_area - open_area(d[1])) * thick * density_g_mm3,
        [0, 0, d[0] - thick / 2], [deck_depth, deck_length, thick]]],
    [for (side = [-1, 1]) each [
        [((foot.x * foot.y - open_area(foot_openings)) * bracket_thick + gussets_mm3) * density_g_mm3,
            [0, side * (deck_length - foot.y) / 2, foot_z + bracket_thick / 2], [foot.x, foot.y, bracket_thick]],
        [face_area * bracket_thick * density_g_mm3,
            [0, side * (face_y + bracket_thick / 2), 0], [57, bracket_thick, 21 + foot_z]]]],
    [for (p = rods) [rod_length * M4_ROD_G_MM, [p.x, p.y, rod_low + rod_length / 2], [4, 4, rod_length]]],
    [if (skid) for (side = [-1, 1]) let(length = arm_tip.x - arm_root.x)
        [length * arm.x * 1.2 * arm.y * PLA_G_MM3,
            [sign(skid_angle) * (arm_root.x + length / 2), side * arm_y, (arm_root.y + arm_tip.y) / 2], [length, arm.x, arm.y]]],
    [[SUNDRIES_G, [0, 0, (bottom_height + battery_height) / 2], [deck_depth, deck_length, battery_height - bottom_height]]]
);
body_g = sum([for (p = pieces) p[0]]);
centre = sum([for (p = pieces) p[0] * p[1]]) / body_g;

// In kg·m², about the axis through the centre of mass that is square to axes `a` and `b`.
function inertia(a, b) = 1e-9 * sum([for (p = pieces) p[0] * sum([for (axis = [a, b])
    pow(p[1][axis] - centre[axis], 2) + pow(p[2][axis], 2) / 12])]);
wheels_yaw = 1e-9 * wheel_g * (pow(track, 2) / 2 + pow(wheel_diameter, 2) / 8);

module robot_file() for (line = [
    "format = 1",
    str("about = 'The chassis in hardware/, in ", printed ? "PLA" : "aluminium", ", with both optional wires", skid ? " and the skid" : "", ".'"),
    "", "[body]",
    str("mass_kg = ", rounded(body_g / 1000, 3)),
    str("com_height_m = ", rounded(centre.z / 1000, 4)),
    str("height_m = ", (battery_height + battery_size.z) / 1000),
    str("depth_m = ", deck_depth / 1000),
    str("balance_point_deg = ", rounded(-atan2(centre.x, centre.z), 2)),
    str("pitch_inertia_kg_m2 = ", rounded(inertia(0, 2), 5)),
    str("yaw_inertia_kg_m2 = ", rounded(inertia(0, 1) + wheels_yaw, 5)),
    "", "[wheels]",
    str("diameter_m = ", wheel_diameter / 1000),
    str("mass_kg = ", wheel_g / 1000),
    str("track_m = ", track / 1000),
    "", "[driver]",
    str("current_a = ", motor_current),
    "", "[sensor]",
    str("height_m = ", boards[0][3].z / 1000),
    "", "[wiring]",
    "divider_wired = true",
    if (skid) each ["", "[skid]", str("angle_deg = ", skid_angle), str("reach_m = ", skid_reach / 1000)],
    "", "[settings] # as `teeter doctor` stores them",
    str("wheel_radius_m = ", wheel_diameter / 2000),
    str("track_m = ", track / 1000),
    "battery_pin = 'a0'",
    if (skid) str("rest_angle_rad = ", rounded(skid_angle * PI / 180, 3), " # and this by hand"),
]) echo(line);

if (part == "assembly") assembly(0);
else if (part == "exploded") assembly(30);
else if (part == "robot") robot_file();
else if (part == "bottom") deck(0);
else if (part == "middle") deck(1);
else if (part == "top") deck(2);
else if (part == "bracket") translate([0, 0, foot_z + bracket_thick]) rotate([180, 0, 0]) bracket();
else if (part == "skid") translate([0, 0, arm.x / 2]) rotate([-90, 0, 0]) skid_arm();
else if (part == "sheet") sheet();
else assert(false, str("There is no part called ", part, "."));
