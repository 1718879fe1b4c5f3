"""The numbers that both Python and SQL use, and every threshold of the SQL, each with its reason.

SQL has each as a macro of the same name in lower case: MOST_KM_A_DAY is `most_km_a_day()`.
"""

# The calendar.
YEAR_DAYS = 365.25
MONTH_DAYS = YEAR_DAYS / 12

# Mileage.
# About three times what a busy wagon averages. The margin is for readings entered a few days late.
MOST_KM_A_DAY, MARGIN_KM = 1200, 10_000
# Under about a month, a mean daily run shows one trip and not the wagon's work.
LEAST_RUN_DAYS = 25
# A wagon is not sent on a trip that it cannot finish, so it goes to repair with about one round trip's km unused.
LAST_TRIP_KM = 2500
# The railway stops a wagon at its limit. A count of more than so many limits is a slip, or one since build.
MOST_LIMITS_RUN = 2
# Shunting inside a depot adds less than this, so the wagon has not left it.
SAME_PLACE_KM = 100
# Two sources round and lag differently. Readings this close do not contradict each other.
SAME_READING_KM = 1000

# Time in repair.
# A planned repair with no date of release is taken to last this long. Rows this close are of one repair.
USUAL_REPAIR_DAYS = 30
# A wagon seldom waits longer for a current repair, or for a planned one, with no further word of it.
LONGEST_STOP_DAYS, LONGEST_PLANNED_STOP_DAYS = 60, 90
# A later date of release is not believed when it would move a fault into another period.
LATEST_RELEASE_DAYS = 180
# A repair card may date a release a few days after the journal does.
CARD_DELAY_DAYS = 3
# An owner dates a stop by the notice, and a depot by the wagon's arrival. They can differ by a weekend.
SAME_STOP_DAYS = 3
# A register that moves a wagon's last repair by more than this tells of another repair, and corrects nothing.
LARGEST_CORRECTION_DAYS = 180
# A wagon that has been in repair for longer needs a manager's attention.
STANDING_DAYS = 30
# An uncoupling this soon after a release is laid to that repair.
REPEAT_DAYS = 30

# Snapshots.
# Two stops of one wagon seldom fall between snapshots this close: two weeks, and a weekend's delay.
FOLLOWED_GAP_DAYS = 16

# The repair cycle. Together these say whether a planned repair could be missing from a wagon's records.
# Planned repairs closer than this are a mishap, and show nothing of the usual interval.
MISHAP_CYCLE_DAYS = 300
# Most wagons are allowed two years between planned repairs, and go a month early. Less time can hide no whole cycle.
USUAL_CYCLE_DAYS, SHORTEST_CYCLE_DAYS = 730, 700
# A new wagon is allowed three years. With a month's grace, an interval up to this long has no repair inside it.
THREE_YEARS_DAYS, ONE_CYCLE_DAYS = 3 * 365, 1128
# An interval of over 1.6 times the usual one has most likely lost a repair from its middle.
DOUBLE_CYCLE = 1.6
# Few wagons run four years without a planned repair, almost none five, and none eight.
LONG_CYCLE_YEARS, LONGEST_CYCLE_YEARS, IMPOSSIBLE_CYCLE_DAYS = 4, 5, 3050
# Records and repairs both run late. Up to a quarter, that is no sign that anything is missing.
GRACE_DAYS = 90
# A wagon that hardly runs would use up its mileage in centuries. Its date is put no further off than this.
FARTHEST_REPAIR_DAYS = 9000
# With fewer repairs, their rate is too rough to give the usual interval.
LEAST_REPAIRS = 20

# Registers.
# A file of under ten wagons, or under a fifth of the largest register, corrects the register and does not replace it.
LEAST_REGISTER_WAGONS, REGISTER_SHARE = 10, 0.2
# If a newer register lacks a smaller share of the wagons, counting them moves a rate by less than its own error.
UNLISTED_SHARE = 0.05

# Parts.
# A part fitted this soon after the build came with the wagon.
FITTED_AT_BUILD_DAYS = 31
# A passport gives a year, and a part may then lie in store for another. Within that, a part is of its wagon's age.
PART_AGE_DAYS = 730

# Doubts about a test's records.
# A column is usually filled if no more than this share of it is blank. A blank cell is suspect only there.
RARE_BLANK_SHARE = 0.05
# Fewer classes than this in a file are remarks, and no sign that the commission classes every fault.
LEAST_CLASSES = 3
# Where more of a fleet's numbers have a wrong check digit, they are masked or made up, and not mistyped.
MISTYPED_SHARE = 0.25

# Wheels.
# Older readings miss most of the flanges that have worn thin since: at 90 days they found a quarter of them.
FRESH_READING_DAYS = 60
# One reading is off by about 0.3 mm, which is a month's wear. The mean of three halves that, and is still recent.
AVERAGED_READINGS = 3
