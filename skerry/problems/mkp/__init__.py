"""The multidimensional knapsack."""
