"""Adaptive binary arithmetic coding. `counting` is the coder to learn from.

                      JBIG (ITU-T T.82)    JBIG2 (ITU-T T.88)
the coder             qm                   mq
the layout of a file  jbig_stream          jbig2_segments
pixels and pages      jbig, progressive    jbig2_region, jbig2
"""
