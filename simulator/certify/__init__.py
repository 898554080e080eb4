"""The self-test: numbered cases, played between a throwaway gateway and the simulator."""
