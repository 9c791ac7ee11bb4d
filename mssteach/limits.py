"""Every limit on the size of a job. docs/limits.md lists them, and a test holds it to this file.

They keep the work within 1 GB of memory and about half a minute. `solve` meets them in
`model.workload`, before it starts.
"""

# Models
COMPONENT_STATES = 1_000  # states of one component
COPIES = 100_000  # copies of one component
BOXES = 200_000  # boxes in the block diagram
DEPTH = 100  # depth of nesting
LINKS = 2_000  # links in a network
GIVEN_VECTORS = 50_000  # vectors that define a system
LISTED = 2_000_000  # items in any list given
TIMES = 20_000_000  # times in an array

# Chains
COMPONENT_WORK = 1e10  # the cubes of the different components' numbers of states, summed
CHAIN_STATES = 600_000  # states of one chain, direct or lumped
CHAIN_ENTRIES = 10_000_000  # its transitions, or its states times its groups of twins
LUMPED_STATES = 2_000_000  # states of all lumped chains
SQUARED_STATES = 2_500  # states of a chain that is followed over time whatever its stiffness
WORK = 3e10  # operations in following a larger chain, or in one block or diagram
THINNED_STATES = 50_000  # states of a chain that is thinned for its steady state or mean time
ELIMINATED_STATES = 4_500  # states left to eliminate after the thinning
PASSAGE_WORK = 8e9  # operations in bracketing a mean time to failure
COUPLED_STATES = 70_000  # states of a coupled group's chain
LISTING_WORK = 2e8  # operations in listing them
LIFETIME_STATES = 60  # states of a chain with lifetimes
CURVE_WORK = 5_000_000  # steps in following it over time
FAILURE_TIMES = 1e8  # points in the integral for cold spares behind several running units
TESTED_STATES = 600  # states of a chain with proof tests
PROOF_TESTS = 20_000  # proof tests that are followed one by one
OUTLASTED_TESTS = 400_000  # proof tests that one lifetime can outlast
CYCLE_TESTS = 2_000  # tests in the cycle over which the long run is averaged
EVENTS = 2_000_000  # simulated events
SIMULATION_WORK = 2e8  # looks at a component's state in a simulation
BOXES_EVALUATED = 1e9  # boxes times the cases or events in which they are evaluated

# Structures
TERMS = 2_000_000  # terms of a UGF
PROBABILITIES = 20_000_000  # terms times time points
BRANCHES = 25_000_000  # branches of a decision diagram, with those of its inner blocks
LAYER_BYTES = 120_000_000  # bytes in one layer while it is built
DIAGRAM_WORK = 1e9  # bytes handled in building it
HELD_PARTS = 300_000  # past those, parts composed with each shared level held in turn
COMBINATIONS = 2_000_000  # combinations of levels put to your own function, or to classify
INPUTS = 25_000_000  # levels that one block compares at once
CUTS = 2**16  # cuts through the densest part of a network
FLOW_WORK = 1e10  # operations in finding a network's flow in many cases
RECURSION_STEPS = 200_000_000  # steps of the recursive method

# Analysis
VECTORS = 250_000  # minimal vectors to one level
VECTOR_ENTRIES = 10_000_000  # entries in those vectors
VECTOR_WORK = 3e8  # operations in listing them
BOUND_LEVELS = 2_000  # system levels in Natvig's bounds
BOUND_FACTORS = 30_000_000  # factors in the vectors to all those levels
BOUND_WORK = 1.5e10  # operations in multiplying them out
BOUND_CHAIN_WORK = 3e9  # operations on the components' chains for those bounds
SENSITIVITY_WORK = 2e7  # rates times states squared, in importance
SCANNED_PARTS = 500_000  # parts composed in scanning for an equivalence factor
SEARCH_WORK = 6e9  # steps in the search for the best design
PIECES = 2_000  # pieces of an integral over time
UNCERTAIN_RATES = 20_000  # rates that are drawn, one for each dimension of Sobol's points
FITTED_RATES = 50_000  # rates estimated from one log
VISIT_RATES = 60  # rates of one component fitted from inspections
VISIT_WORK = 5e8  # operations in one step of that fit
RATIO_ENTRIES = 10_000_000  # counts held by the ratio estimator
RATIO_WORK = 1e9  # its operations

# Files
BYTES = 20_000_000  # bytes in a file
UNPACKED_BYTES = 50_000_000  # bytes in a workbook, unpacked
WORKBOOK_TAGS = 1_000_000  # entries in its sheets
FORMAT_TAGS = 200_000  # entries in its other parts
ROWS = 200_000  # rows of a table
COLUMNS = 500  # columns of a table
CELLS = 2_000_000  # cells of a table
TITLE_ROWS = 50  # rows above its header
COMPONENT_ROWS = 50_000  # rows of a component table
MODEL_CHARACTERS = 5_000_000  # characters in a model file
MODEL_MARKS = 350_000  # its brackets and dots, each of which may cost the parser 1 kB
SYMBOLS = 1_000_000  # symbols in a structure's text
PARTS = 250_000  # parts in that structure

# Lessons and exercises
REPEATED_SYSTEMS = 5_000_000  # systems in all repeats of Mihova and Popeska's experiment
LISTED_MEMBERS = 200  # members of a group whose states are listed
DRAWN_SUBSYSTEMS = 4_000_000  # random subsystems drawn at once
BUILDER_COMPONENTS = 500  # components in the builder
PLAYED_UNITS = 120  # components in the living plant
PLOTTED_STATES = 6  # states in the panel of one component
STEPPED_TERMS = 6  # terms of a part in the composition panel
PRUNING_BARS = 2_000  # terms in the pruning panel
EXPLORED_STATES = 100_000  # states of a whole system's chain that the explorer solves
TIMED_STATES = 150_000  # states of a direct model that the growth panel times
DRAWN_TESTS = 200  # proof tests in a handout's plots
PROBABILITY_STEPS = 100_000  # steps in which an exercise draws probabilities
DRAWS = 1_000  # draws that may fail an exercise's own requirement
QUESTIONS = 10_000  # questions in one run of mssteach sheet, or points of a sweep
KEY_CHARACTERS = 60_000_000  # characters in their answer key
