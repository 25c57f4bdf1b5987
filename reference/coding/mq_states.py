"""The probability states of the MQ coder: Table E.1 of ITU-T T.88, which calls `lps_size` Qe."""

from reference.coding.qm_states import State

STATES = (
    State(0x5601, 1, 1, True),  # 0
    State(0x3401, 6, 2, False),  # 1
    State(0x1801, 9, 3, False),  # 2
    State(0x0AC1, 12, 4, False),  # 3
    State(0x0521, 29, 5, False),  # 4
    State(0x0221, 33, 38, False),  # 5
    State(0x5601, 6, 7, True),  # 6
    State(0x5401, 14, 8, False),  # 7
    State(0x4801, 14, 9, False),  # 8
    State(0x3801, 14, 10, False),  # 9
    State(0x3001, 17, 11, False),  # 10
    State(0x2401, 18, 12, False),  # 11
    State(0x1C01, 20, 13, False),  # 12
    State(0x1601, 21, 29, False),  # 13
    State(0x5601, 14, 15, True),  # 14
    State(0x5401, 14, 16, False),  # 15
    State(0x5101, 15, 17, False),  # 16
    State(0x4801, 16, 18, False),  # 17
    State(0x3801, 17, 19, False),  # 18
    State(0x3401, 18, 20, False),  # 19
    State(0x3001, 19, 21, False),  # 20
    State(0x2801, 19, 22, False),  # 21
    State(0x2401, 20, 23, False),  # 22
    State(0x2201, 21, 24, False),  # 23
    State(0x1C01, 22, 25, False),  # 24
    State(0x1801, 23, 26, False),  # 25
    State(0x1601, 24, 27, False),  # 26
    State(0x1401, 25, 28, False),  # 27
    State(0x1201, 26, 29, False),  # 28
    State(0x1101, 27, 30, False),  # 29
    State(0x0AC1, 28, 31, False),  # 30
    State(0x09C1, 29, 32, False),  # 31
    State(0x08A1, 30, 33, False),  # 32
    State(0x0521, 31, 34, False),  # 33
    State(0x0441, 32, 35, False),  # 34
    State(0x02A1, 33, 36, False),  # 35
    State(0x0221, 34, 37, False),  # 36
    State(0x0141, 35, 38, False),  # 37
    State(0x0111, 36, 39, False),  # 38
    State(0x0085, 37, 40, False),  # 39
    State(0x0049, 38, 41, False),  # 40
    State(0x0025, 39, 42, False),  # 41
    State(0x0015, 40, 43, False),  # 42
    State(0x0009, 41, 44, False),  # 43
    State(0x0005, 42, 45, False),  # 44
    State(0x0001, 43, 45, False),  # 45
    State(0x5601, 46, 46, False),  # 46
)
