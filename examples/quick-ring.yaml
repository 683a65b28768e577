# The rig and the specimen of ring.yaml, with six points.
rig: ring.yaml
specimen: ring.yaml
protocol:
  frequenciesHz: [50, 200]
  bPeakT: [0.4, 0.8, 1.2]
