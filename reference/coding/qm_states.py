"""The probability states of the QM coder: Table 24 of ITU-T T.82."""

from typing import NamedTuple


class State(NamedTuple):
    """One row. The standard calls the columns LSZ, NLPS, NMPS and SWITCH."""

    lps_size: int
    after_lps: int
    after_mps: int
    switch: bool


STATES = (
    State(0x5A1D, 1, 1, True),  # 0
    State(0x2586, 14, 2, False),  # 1
    State(0x1114, 16, 3, False),  # 2
    State(0x080B, 18, 4, False),  # 3
    State(0x03D8, 20, 5, False),  # 4
    State(0x01DA, 23, 6, False),  # 5
    State(0x00E5, 25, 7, False),  # 6
    State(0x006F, 28, 8, False),  # 7
    State(0x0036, 30, 9, False),  # 8
    State(0x001A, 33, 10, False),  # 9
    State(0x000D, 35, 11, False),  # 10
    State(0x0006, 9, 12, False),  # 11
    State(0x0003, 10, 13, False),  # 12
    State(0x0001, 12, 13, False),  # 13
    State(0x5A7F, 15, 15, True),  # 14
    State(0x3F25, 36, 16, False),  # 15
    State(0x2CF2, 38, 17, False),  # 16
    State(0x207C, 39, 18, False),  # 17
    State(0x17B9, 40, 19, False),  # 18
    State(0x1182, 42, 20, False),  # 19
    State(0x0CEF, 43, 21, False),  # 20
    State(0x09A1, 45, 22, False),  # 21
    State(0x072F, 46, 23, False),  # 22
    State(0x055C, 48, 24, False),  # 23
    State(0x0406, 49, 25, False),  # 24
    State(0x0303, 51, 26, False),  # 25
    State(0x0240, 52, 27, False),  # 26
    State(0x01B1, 54, 28, False),  # 27
    State(0x0144, 56, 29, False),  # 28
    State(0x00F5, 57, 30, False),  # 29
    State(0x00B7, 59, 31, False),  # 30
    State(0x008A, 60, 32, False),  # 31
    State(0x0068, 62, 33, False),  # 32
    State(0x004E, 63, 34, False),  # 33
    State(0x003B, 32, 35, False),  # 34
    State(0x002C, 33, 9, False),  # 35
    State(0x5AE1, 37, 37, True),  # 36
    State(0x484C, 64, 38, False),  # 37
    State(0x3A0D, 65, 39, False),  # 38
    State(0x2EF1, 67, 40, False),  # 39
    State(0x261F, 68, 41, False),  # 40
    State(0x1F33, 69, 42, False),  # 41
    State(0x19A8, 70, 43, False),  # 42
    State(0x1518, 72, 44, False),  # 43
    State(0x1177, 73, 45, False),  # 44
    State(0x0E74, 74, 46, False),  # 45
    State(0x0BFB, 75, 47, False),  # 46
    State(0x09F8, 77, 48, False),  # 47
    State(0x0861, 78, 49, False),  # 48
    State(0x0706, 79, 50, False),  # 49
    State(0x05CD, 48, 51, False),  # 50
    State(0x04DE, 50, 52, False),  # 51
    State(0x040F, 50, 53, False),  # 52
    State(0x0363, 51, 54, False),  # 53
    State(0x02D4, 52, 55, False),  # 54
    State(0x025C, 53, 56, False),  # 55
    State(0x01F8, 54, 57, False),  # 56
    State(0x01A4, 55, 58, False),  # 57
    State(0x0160, 56, 59, False),  # 58
    State(0x0125, 57, 60, False),  # 59
    State(0x00F6, 58, 61, False),  # 60
    State(0x00CB, 59, 62, False),  # 61
    State(0x00AB, 61, 63, False),  # 62
    State(0x008F, 61, 32, False),  # 63
    State(0x5B12, 65, 65, True),  # 64
    State(0x4D04, 80, 66, False),  # 65
    State(0x412C, 81, 67, False),  # 66
    State(0x37D8, 82, 68, False),  # 67
    State(0x2FE8, 83, 69, False),  # 68
    State(0x293C, 84, 70, False),  # 69
    State(0x2379, 86, 71, False),  # 70
    State(0x1EDF, 87, 72, False),  # 71
    State(0x1AA9, 87, 73, False),  # 72
    State(0x174E, 72, 74, False),  # 73
    State(0x1424, 72, 75, False),  # 74
    State(0x119C, 74, 76, False),  # 75
    State(0x0F6B, 74, 77, False),  # 76
    State(0x0D51, 75, 78, False),  # 77
    State(0x0BB6, 77, 79, False),  # 78
    State(0x0A40, 77, 48, False),  # 79
    State(0x5832, 80, 81, True),  # 80
    State(0x4D1C, 88, 82, False),  # 81
    State(0x438E, 89, 83, False),  # 82
    State(0x3BDD, 90, 84, False),  # 83
    State(0x34EE, 91, 85, False),  # 84
    State(0x2EAE, 92, 86, False),  # 85
    State(0x299A, 93, 87, False),  # 86
    State(0x2516, 86, 71, False),  # 87
    State(0x5570, 88, 89, True),  # 88
    State(0x4CA9, 95, 90, False),  # 89
    State(0x44D9, 96, 91, False),  # 90
    State(0x3E22, 97, 92, False),  # 91
    State(0x3824, 99, 93, False),  # 92
    State(0x32B4, 99, 94, False),  # 93
    State(0x2E17, 93, 86, False),  # 94
    State(0x56A8, 95, 96, True),  # 95
    State(0x4F46, 101, 97, False),  # 96
    State(0x47E5, 102, 98, False),  # 97
    State(0x41CF, 103, 99, False),  # 98
    State(0x3C3D, 104, 100, False),  # 99
    State(0x375E, 99, 93, False),  # 100
    State(0x5231, 105, 102, False),  # 101
    State(0x4C0F, 106, 103, False),  # 102
    State(0x4639, 107, 104, False),  # 103
    State(0x415E, 103, 99, False),  # 104
    State(0x5627, 105, 106, True),  # 105
    State(0x50E7, 108, 107, False),  # 106
    State(0x4B85, 109, 103, False),  # 107
    State(0x5597, 110, 109, False),  # 108
    State(0x504F, 111, 107, False),  # 109
    State(0x5A10, 110, 111, True),  # 110
    State(0x5522, 112, 109, False),  # 111
    State(0x59EB, 112, 111, True),  # 112
)
