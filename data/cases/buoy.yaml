# A mooring buoy in sea water, for the impact notebook.
radius: 0.8
submergence: 0.1
speed: 1.2
rho: 1025
