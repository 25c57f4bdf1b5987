"""The test sequence of ITU-T T.88, Annex H.2: 256 decisions in one context."""

_DECISIONS = "00020051 000000C0 0352872A AAAAAAAA 82C02000 FCD79EF6 BF7FED90 4F46A3BF"

PIXELS = [int(bit) for byte in bytes.fromhex(_DECISIONS) for bit in f"{byte:08b}"]
CODE = bytes.fromhex("84C73BFC E1A14304 02200000 410DBB86 F4317FFF 88FF3747 1ADB6ADF FFAC")
